package lapidary.demo;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import lapidary.harness.Json;
import lapidary.harness.Params;

/** A shopper's words and ticks, as a request to Lapidary and as its equivalent for stock Solr. */
final class ShopSearch {
  private static final int ROWS = 12;
  private static final String CHILD_TAG = "children";

  private final String parentFilter;
  private final List<Aisle> aisles;
  private final Map<Aisle, String> filters = new LinkedHashMap<>();
  private final Map<String, List<String>> ticks;
  private final Params common;

  /** Takes the choices by field. They and the words travel in parameters of their own. */
  ShopSearch(
      String parentFilter, List<Aisle> aisles, String words, Map<String, List<String>> ticks) {
    this.parentFilter = parentFilter;
    this.aisles = aisles;
    this.ticks = ticks;
    Params params =
        words.isBlank()
            ? Params.of("q", "*:*")
            : Params.of("q", "{!simple qf=" + Shop.WORDS + " q.op=AND q.operators='' v=$words}")
                .add("words", words);
    params = params.add("fq", parentFilter);
    for (Aisle aisle : aisles) {
      if (!ticks.getOrDefault(aisle.field(), List.of()).isEmpty()) {
        String filter = "{!bool tag=" + key(aisle) + " should=$" + key(aisle) + "}";
        filters.put(aisle, filter);
        params = aisle.onChildren() ? params : params.add("fq", filter);
      }
    }
    // Solr would otherwise replace a ${name} inside a value.
    common = params.add("rows", ROWS).add("expandMacros", false);
  }

  Params forLapidary() {
    Params params = withChoices(Aisle::query).add("child.fq", childFiltersBut(null).toArray());
    if (aisles.stream().anyMatch(Aisle::onChildren)) {
      params = params.add("child.facet.which", parentFilter);
    }
    if (!aisles.stream().allMatch(Aisle::onChildren)) {
      params = params.add("facet", true);
    }
    for (Aisle aisle : aisles) {
      params = params.and(aisle.facet(key(aisle)));
    }
    return params;
  }

  Params forStock() {
    Params params = withChoices(Aisle::stockQuery).add("parents", parentFilter);
    List<String> childFilters = childFiltersBut(null);
    if (!childFilters.isEmpty()) {
      params =
          params
              .add("fq", "{!parent tag=" + CHILD_TAG + " which=$parents filters=$children}")
              .add("children", childFilters.toArray());
    }
    Map<String, Object> facets = new LinkedHashMap<>();
    // Without this, a search that has no hits lists none of the choices that would give some.
    facets.put("processEmpty", true);
    aisles.forEach(aisle -> facets.put(key(aisle), stockFacet(aisle)));
    // Not json.facet, which Solr ignores when expandMacros=false.
    return params.add("json", Json.write(Map.of("facet", facets)));
  }

  Map<String, Long> counts(JsonNode answer, Aisle aisle) {
    return aisle.counts(answer.required("facet_counts"), key(aisle));
  }

  /** Leaves out the choices without products. */
  Map<String, Long> stockCounts(JsonNode answer, Aisle aisle) {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (JsonNode bucket : answer.path("facets").path(key(aisle)).path("buckets")) {
      if (bucket.path("count").asLong() > 0) {
        counts.put(aisle.choice(bucket.get("val")), bucket.get(measure(aisle)).asLong());
      }
    }
    return aisle.shownOf(counts);
  }

  private Params withChoices(BiFunction<Aisle, String, String> query) {
    Params params = common;
    for (Aisle aisle : filters.keySet()) {
      for (String choice : ticks.get(aisle.field())) {
        params = params.add(key(aisle), query.apply(aisle, choice));
      }
    }
    return params;
  }

  private Map<String, Object> stockFacet(Aisle aisle) {
    Map<String, Object> facet = new TreeMap<>(aisle.stockFacet(measure(aisle)));
    Map<String, Object> domain = new LinkedHashMap<>();
    domain.put("excludeTags", aisle.onChildren() ? CHILD_TAG : key(aisle));
    if (aisle.onChildren()) {
      domain.put("blockChildren", parentFilter);
      List<String> others = childFiltersBut(aisle);
      if (!others.isEmpty()) {
        domain.put("filter", others);
      }
      facet.put("facet", Map.of(measure(aisle), "uniqueBlock({!v=$parents})"));
    }
    facet.put("domain", domain);
    return facet;
  }

  private List<String> childFiltersBut(Aisle lifted) {
    List<String> kept = new ArrayList<>();
    filters.forEach(
        (aisle, filter) -> {
          if (aisle.onChildren() && aisle != lifted) {
            kept.add(filter);
          }
        });
    return kept;
  }

  private static String measure(Aisle aisle) {
    return aisle.onChildren() ? "products" : "count";
  }

  /** The facet's key, its filter's tag and the parameter with its choices. */
  private String key(Aisle aisle) {
    return aisle.field().matches("[a-z]+_[a-z]+") ? aisle.field() : "f" + aisles.indexOf(aisle);
  }
}
