package lapidary.variants;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.dropin.Dice;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.After;
import org.junit.Test;

/**
 * With {@code facet.per}, each count is the number of collapsed hits after filtering on its value.
 */
public class PromiseTest {
  private static final List<String> COLORS = List.of("red", "blue", "green", "black", "white");
  private static final int SIZES = 12;

  private final Dice dice = new Dice();
  private final List<Core> cores = new ArrayList<>();
  private int nextId;
  private int checked;

  /** The request so far, and the same for stock Solr without the filter that the facet lifts. */
  private Params request;

  private Params unlifted;

  @After
  public void close() {
    cores.forEach(Core::close);
  }

  @Test
  public void onOneCore() {
    check(1, 40);
  }

  @Test
  public void acrossShards() {
    check(2, 12);
  }

  private void check(int shards, int requestsPerStep) {
    while (cores.size() < shards) {
      cores.add(
          SharedSolr.newCore(
              ConfigSet.demo()
                  .withoutMerges()
                  .withElevatorAndSpellcheck("name_t")
                  .withSelect("<arr name='last-components'><str>elevator</str></arr>")));
    }
    for (int variants : List.of(300, 80, 10)) {
      addVariants(variants);
      String doomed = "+size_i:" + dice.below(SIZES) + " +color_s:" + dice.among(COLORS);
      cores.forEach(core -> core.deleteByQuery(doomed).commit());
      for (int left = requestsPerStep; left > 0; left--) {
        checkOneRequest();
      }
    }
    assertTrue("only " + checked + " counts above zero", checked > 10 * requestsPerStep);
  }

  /** Half of the variants follow another of their product, and the others lie anywhere. */
  private void addVariants(int count) {
    Map<Core, List<Object>> batches = new HashMap<>();
    for (int left = count, product = 0; left > 0; left--) {
      product = dice.oneIn(2) ? product : dice.below(90);
      Map<String, Object> variant = new HashMap<>();
      variant.put("color_s", COLORS.get(dice.skewedBelow(COLORS.size())));
      variant.put("size_i", dice.below(SIZES));
      variant.put("tag_ss", List.of("t" + dice.skewedBelow(6), "t" + dice.below(6)));
      variant.put(
          "path_ss", List.of("a" + dice.below(2) + "/b" + dice.below(3), "a" + dice.below(3)));
      variant.put("rare_s", dice.oneIn(30) ? "r" + dice.below(2) : null);
      variant.entrySet().removeIf(field -> field.getValue() == null || dice.oneIn(8));
      if (!dice.oneIn(9)) {
        variant.putAll(Map.of("product_s", "p" + product, "product_i", product - 20));
      }
      variant.putAll(Map.of("id", "v" + nextId++, "name_t", dice.of("shoe", "boot", "shoe boot")));
      batches
          .computeIfAbsent(cores.get(product % cores.size()), first -> new ArrayList<>())
          .add(variant);
    }
    batches.forEach((core, batch) -> core.add(batch).commit());
  }

  private void checkOneRequest() {
    Object key = dice.of("product_s", "product_i");
    Object policy = dice.of("", " nullPolicy=ignore", " nullPolicy=expand", " nullPolicy=collapse");
    Params search =
        Params.of("q", dice.of("*:*", "name_t:(shoe sandal)", "-tag_ss:t0"), "rows", dice.of(0, 3));
    if (cores.size() > 1) {
      search = search.add("shards", cores.stream().map(Core::url).collect(Collectors.joining(",")));
    }
    String collapse = "{!collapse field=" + key + policy + "}";
    unlifted = search.add("fq", collapse);
    // Without a collapse, documents without the key do not count.
    if (dice.oneIn(3)) {
      // Neighbours tend to be variants of one product.
      int first = dice.below(nextId);
      unlifted =
          unlifted.add(
              "elevateIds",
              IntStream.range(first, first + 12)
                  .mapToObj(id -> "v" + id)
                  .collect(Collectors.joining(",")));
      request = unlifted.add("facet", true);
    } else {
      request = (policy.equals("") && dice.oneIn(2) ? search : unlifted).add("facet", true);
    }
    request = dice.oneIn(2) ? request.add("lapidary", true) : request;
    String filter = "color_s:(red " + dice.among(COLORS) + ")";
    String local = "{!key=k" + (dice.oneIn(2) ? " facet.per=" + key : "");
    request = local.contains("per") ? request : request.add("facet.per", key);
    request = request.add("fq", "{!tag=c}" + filter);
    if (dice.oneIn(2)) {
      local += " ex=c";
    } else {
      unlifted = unlifted.add("fq", filter);
    }
    dice.among(
            List.<Consumer<String>>of(
                this::field,
                this::query,
                this::ranges,
                this::intervals,
                this::pivot,
                this::tree,
                this::json))
        .accept(local);
  }

  private void field(String local) {
    Object field = dice.of("color_s", "tag_ss", "size_i", "rare_s");
    Params facet = Params.of("facet.field", local + " facet.missing=true facet.limit=-1}" + field);
    Map<String, Long> counts = cores.get(0).select(request.and(facet)).facetField("k");
    assertHits(counts.remove(null), "-" + field + ":*");
    counts.forEach((value, count) -> assertHits(count, field + ":" + value));
    assertHits(0, "+" + field + ":* -" + field + ":(99 " + String.join(" ", counts.keySet()) + ")");
  }

  private void query(String local) {
    String query = dice.among(List.of("size_i:[2 TO 6]", "-color_s:red", "tag_ss:(t1 t2)"));
    assertHits(
        answer("facet_queries", Params.of("facet.query", local + "}" + query)).asLong(), query);
  }

  private void ranges(String local) {
    Params facet =
        Params.of("facet.range", local + "}size_i").and(steps()).add("facet.range.other", "after");
    JsonNode ranges = answer("facet_ranges", facet);
    assertRanges(ranges);
    assertHits(ranges.required("after").asLong(), "size_i:[9 TO *]");
  }

  private void intervals(String local) {
    JsonNode counts =
        answer(
            "facet_intervals",
            Params.of("facet.interval", local + "}size_i")
                .add("facet.interval.set", "[1,5]", "(3,*]"));
    assertHits(counts.required("[1,5]").asLong(), "size_i:[1 TO 5]");
    assertHits(counts.required("(3,*]").asLong(), "size_i:{3 TO *]");
  }

  private void pivot(String local) {
    Params facet =
        Params.of("facet.pivot", local + " query=q range=r facet.limit=2}color_s,tag_ss")
            .and(
                Params.of(
                    "facet.query",
                    "{!tag=q key=boots}name_t:boot",
                    "facet.range",
                    "{!tag=r}size_i"))
            .and(steps());
    for (JsonNode color : answer("facet_pivot", facet)) {
      String hasColor = "color_s:" + color.required("value").asText();
      assertHits(color.required("count").asLong(), hasColor);
      assertHits(color.requiredAt("/queries/boots").asLong(), hasColor, "name_t:boot");
      for (JsonNode tag : color.path("pivot")) {
        String hasTag = "tag_ss:" + tag.required("value").asText();
        assertHits(tag.required("count").asLong(), hasColor, hasTag);
        assertRanges(tag.requiredAt("/ranges/size_i"), hasColor, hasTag);
      }
    }
  }

  private void tree(String local) {
    JsonNode root =
        answer("facet_trees", Params.of("facet.tree", local + " facet.tree.depth=-1}path_ss"));
    assertHits(root.required("count").asLong(), "path_ss:*");
    for (JsonNode top : root.required("children")) {
      assertHits(top.required("count").asLong(), "path_ss:" + top.required("path").asText() + "*");
      top.path("children")
          .forEach(
              below ->
                  assertHits(
                      below.required("count").asLong(),
                      "{!term f=path_ss}" + below.required("path").asText()));
    }
  }

  private void json(String local) {
    String key = (request + local).replaceAll(".*facet.per=(\\w+).*", "$1");
    String domain = local.contains("ex=c") ? "domain:{excludeTags:c}," : "";
    String facets =
        "{k:{type:terms,field:color_s,"
            + domain
            + "missing:true,facet:{boots:{type:query,q:'name_t:boot'},"
            + "sizes:{type:range,field:size_i,start:0,end:6,gap:3},tags:{type:terms,field:tag_ss,limit:2}}}}";
    JsonNode root =
        cores
            .get(0)
            .select(request.set("facet.per", key).add("json.facet", facets))
            .json()
            .required("facets");
    if (domain.isEmpty()) {
      assertHits(root.required("count").asLong());
    }
    if (root.has("k")) {
      assertHits(root.requiredAt("/k/missing/count").asLong(), "-color_s:*");
    }
    for (JsonNode color : root.at("/k/buckets")) {
      String hasColor = "color_s:" + color.required("val").asText();
      assertHits(color.required("count").asLong(), hasColor);
      assertHits(color.requiredAt("/boots/count").asLong(), hasColor, "name_t:boot");
      assertHits(color.requiredAt("/sizes/buckets/1/count").asLong(), hasColor, "size_i:[3 TO 5]");
      for (JsonNode tag : color.requiredAt("/tags/buckets")) {
        assertHits(
            tag.required("count").asLong(), hasColor, "tag_ss:" + tag.required("val").asText());
      }
    }
  }

  private static Params steps() {
    return Params.of("facet.range.start", 0, "facet.range.end", 9, "facet.range.gap", 3);
  }

  private void assertRanges(JsonNode ranges, String... filters) {
    assertEquals(6, ranges.required("counts").size());
    for (int range = 0; range < 3; range++) {
      List<String> all = new ArrayList<>(List.of(filters));
      all.add("size_i:[" + 3 * range + " TO " + (3 * range + 2) + "]");
      assertHits(ranges.get("counts").get(2 * range + 1).asLong(), all.toArray(new String[0]));
    }
  }

  private JsonNode answer(String section, Params facet) {
    Response response = cores.get(0).select(request.and(facet));
    assertEquals(response.toString(), 2, response.text().split("\"k\":").length);
    return response.json().requiredAt("/facet_counts/" + section + "/k");
  }

  private void assertHits(long count, String... filters) {
    Params filtered = unlifted.add("fq", (Object[]) filters);
    assertEquals(
        request + " against " + filtered,
        cores.get(0).select(filtered.add("lapidary", false)).numFound(),
        count);
    checked += count > 0 ? 1 : 0;
  }
}
