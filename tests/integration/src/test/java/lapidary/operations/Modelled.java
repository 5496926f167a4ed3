package lapidary.operations;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** A request for one facet that Solr lacks, and the rule by which products fall in its buckets. */
final class Modelled {
  final Params request;
  private final int mincount;
  private final Predicate<Item> isHit;
  private final Function<Item, Stream<String>> buckets;

  Modelled(
      Params request, int mincount, Predicate<Item> isHit, Function<Item, Stream<String>> buckets) {
    this.request = request;
    this.mincount = mincount;
    this.isHit = isHit;
    this.buckets = buckets;
  }

  /** Whether shards list a level in one round, and so from one state of their indexes. */
  boolean needsOneRound() {
    return mincount == 1;
  }

  /** The number of hits and of those in each bucket, in the form of {@link #counts}. */
  String expected(List<Item> products) {
    Map<String, Integer> counts = new TreeMap<>();
    products.stream()
        .filter(isHit)
        .flatMap(hit -> buckets.apply(hit).distinct())
        .forEach(bucket -> counts.merge(bucket, 1, Integer::sum));
    counts.values().removeIf(count -> count < mincount);
    return products.stream().filter(isHit).count() + " " + counts;
  }

  static String counts(Response response) {
    JsonNode json = response.json();
    JsonNode facets = json.required("facet_counts");
    Map<String, Integer> counts = new TreeMap<>();
    facets.path("facet_fields").forEach(field -> addFlat(field, counts));
    facets
        .path("facet_queries")
        .properties()
        .forEach(query -> counts.put(query.getKey(), query.getValue().asInt()));
    facets.path("facet_ranges").forEach(range -> addFlat(range.path("counts"), counts));
    facets.path("facet_pivot").forEach(pivot -> addNested("", pivot, "pivot", counts));
    facets
        .path("facet_trees")
        .forEach(tree -> addNested("", tree.path("children"), "children", counts));
    return json.at("/response/numFound") + " " + counts;
  }

  private static void addFlat(JsonNode list, Map<String, Integer> counts) {
    for (int i = 0; i < list.size(); i += 2) {
      counts.merge(list.get(i).asText(), list.get(i + 1).asInt(), Integer::sum);
    }
  }

  private static void addNested(
      String above, JsonNode buckets, String below, Map<String, Integer> counts) {
    for (JsonNode bucket : buckets) {
      String path = above + bucket.required("value").asText();
      counts.merge(path, bucket.required("count").asInt(), Integer::sum);
      addNested(path + "/", bucket.path(below), below, counts);
    }
  }
}
