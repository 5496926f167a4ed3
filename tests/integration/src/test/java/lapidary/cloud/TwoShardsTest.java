package lapidary.cloud;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import lapidary.pivot.Pivots;
import org.junit.AfterClass;
import org.junit.Before;
import org.junit.BeforeClass;
import org.junit.Test;

/** Small indexes on two shards, whose right answers can be worked out by eye. */
public class TwoShardsTest {
  private static final Params TIGHT =
      Params.of("facet", true, "facet.overrequest.count", 0, "facet.overrequest.ratio", 1)
          .add("facet.exact", false);
  private static final Params EXACT = TIGHT.set("facet.exact");

  private static Core first;
  private static Core second;
  private int nextId;

  @BeforeClass
  public static void open() {
    first = SharedSolr.newCore(ConfigSet.demo());
    second = SharedSolr.newCore(ConfigSet.demo());
  }

  @AfterClass
  public static void close() {
    first.close();
    second.close();
  }

  @Before
  public void empty() {
    List.of(first, second).forEach(core -> core.deleteByQuery("*:*").commit());
  }

  @Test
  public void aFacetNamedThriceIsCountedOnceAndNotWhileFieldsAreFetched() {
    first.updateJson(product("P1", "Red", "Red", "Blue")).commit();
    second.updateJson(product("P2", "Blue")).updateJson(product("P3")).commit();
    Params request =
        Params.of("q", "{!parent which=type_s:product}type_s:sku", "rows", 10, "debug", "track")
            .add("child.facet.field", "color_s", "color_s", "color_s");
    Response answer = first.select(request.add("shards", shards()));
    assertEquals("{Blue=2, Red=1}", answer.facetField("color_s").toString());
    assertEquals(1, occurrences(answer, "\"color_s\":"));
    assertEquals(2, answer.json().at("/debug/track/GET_FIELDS").size());
    assertEquals(2, occurrences(answer, "lapidary_replies"));
  }

  @Test
  public void wordsOfTextAreRefined() {
    add(first, "v_t", "a b", "a", "b c");
    add(second, "v_t", "b c", "b c", "c");
    for (Params mode : List.of(TIGHT, EXACT)) {
      assertEquals("{b=4, c=4}", counts(mode.add("facet.limit", 2), "v_t"));
    }
  }

  @Test
  public void exactFindsAValueThatLeadsOnNoShard() {
    add(first, "v_s", "x", "x", "x", "t", "t");
    add(second, "v_s", "y", "y", "y", "t", "t");
    assertEquals("{t=4}", counts(EXACT.add("facet.limit", 1), "v_s"));
    assertEquals("{x=3}", counts(TIGHT.add("facet.limit", 1), "v_s"));
    Params pivot = Params.of("facet.pivot", "v_s", "facet.limit", 1);
    assertEquals("t 4", Pivots.outline(Pivots.of(ask(EXACT.and(pivot)))));
    assertEquals("x 3", Pivots.outline(Pivots.of(ask(TIGHT.and(pivot)))));
  }

  @Test
  public void exactHoldsInIndexOrderWithAMincount() {
    add(first, "v_s", "a", "a", "b", "b", "b");
    add(second, "v_s", "b", "c", "c", "c", "c");
    Params options = Params.of("facet.sort", "index", "facet.mincount", 4, "facet.limit", 1);
    assertEquals("{b=4}", counts(EXACT.and(options), "v_s"));
  }

  @Test
  public void pivotsThatShareAKeyAreMergedAsSolrDoes() {
    add(first, "v_s", "x");
    add(second, "v_s", "y");
    Params request =
        Params.of("q", "*:*", "rows", 0, "facet", true, "omitHeader", true, "shards", shards())
            .add("facet.pivot", "{!key=k}all_s", "{!key=k}v_s");
    assertEquals(first.stock(request).ok().text(), first.select(request).text());
  }

  @Test
  public void pivotsKeepTheirZeros() {
    first.updateJson("[{id:'1',u_s:'a',v_s:'x'}]").commit();
    second.updateJson("[{id:'2',u_s:'b',v_s:'y'}]").commit();
    Params request = Params.of("facet", true, "facet.pivot", "u_s,v_s", "facet.pivot.mincount", 0);
    assertEquals("a 1 {x 1, y 0}, b 1 {y 1, x 0}", Pivots.outline(Pivots.of(ask(request))));
  }

  @Test
  public void valuesTravelByteForByte() {
    for (String value : Products.AWKWARD) {
      empty();
      add(first, "v_s", value, value, value);
      add(second, "v_s", "z", "z", value);
      for (Params mode : List.of(TIGHT, EXACT)) {
        Params request = mode.add("facet.limit", 1).add("facet.pivot", "v_s,v_s");
        assertEquals("{" + value + "=4}", counts(request, "v_s"));
        assertEquals(value + " 4 {" + value + " 4}", Pivots.outline(Pivots.of(ask(request))));
      }
    }
  }

  @Test
  public void aShardThatSentItsWholeListIsNotAskedAgain() {
    add(first, "v_s", "zzz", "zzz", "zzz");
    add(second, "v_s", "z", "z", "z", "z", "z", "y", "y", "zzz");
    // Too many to be sent whole, even as a list of flat counts.
    add(second, "v_s", IntStream.range(0, 200).mapToObj(i -> "zz" + i).toArray());
    Response answer =
        ask(EXACT.and(Params.of("facet.field", "v_s", "facet.limit", 2, "debug", "track")));
    assertEquals("{z=5, zzz=4}", answer.facetField("v_s").toString());
    assertEquals(3, occurrences(answer, "lapidary_replies"));
  }

  @Test
  public void statisticsMergeAndOutliveAShard() {
    first.updateJson("[{id:'1',v_s:'a',p_d:10},{id:'2',v_s:'a',p_d:20},{id:'3',v_s:'b'}]").commit();
    second.updateJson("[{id:'4',v_s:'a',p_d:60}]").commit();
    Params request =
        Params.of("facet", true, "facet.pivot", "{!stats=s}v_s", "stats", true)
            .add("stats.field", "{!tag=s sum=true mean=true percentiles=50}p_d");
    JsonNode buckets = Pivots.of(ask(request));
    assertEquals(
        Json.parse("{'sum':90.0,'mean':30.0,'percentiles':['50.0',20.0]}"),
        buckets.at("/0/stats/stats_fields/p_d"));
    assertEquals(Json.parse("['50.0',null]"), buckets.at("/1/stats/stats_fields/p_d/percentiles"));

    Params halved = request.add("q", "*:*").add("shards", shards() + "_gone");
    assertNotEquals(200, first.select(halved).status());
    Response partial = first.select(halved.add("shards.tolerant", true));
    assertTrue(partial.json().at("/responseHeader/partialResults").asBoolean());
    assertEquals(30, Pivots.of(partial).at("/0/stats/stats_fields/p_d/sum").asDouble(), 0);
  }

  @Test
  public void percentilesAreExactUpToAThousandValuesAShard() {
    double[] sorted = addNumbers(1000, 3000);
    Pivots.PERCENTILES.forEach(
        percent -> assertEquals(Pivots.percentile(sorted, percent), percentile(percent), 1e-6));
  }

  @Test
  public void percentilesOfMoreValuesAreWithinHalfAPercentOfTheRank() {
    double[] sorted = addNumbers(8000, 8000);
    for (double percent : Pivots.PERCENTILES) {
      double actual = percentile(percent);
      assertTrue(
          percent + ": " + actual, actual >= Pivots.percentile(sorted, Math.max(0, percent - 0.5)));
      assertTrue(
          percent + ": " + actual,
          actual <= Pivots.percentile(sorted, Math.min(100, percent + 0.5)));
    }
  }

  /** Gives each shard long-tailed numbers of its own, and returns all of them sorted. */
  private double[] addNumbers(int distinct, int documents) {
    Random random = new Random(distinct);
    List<Double> all = new ArrayList<>();
    for (Core core : List.of(first, second)) {
      double[] pool = random.doubles(distinct).map(x -> Math.exp(12 * x) + all.size()).toArray();
      List<Double> values =
          IntStream.range(0, documents)
              .mapToObj(i -> pool[i < distinct ? i : random.nextInt(distinct)])
              .collect(Collectors.toList());
      add(core, "p_d", values.toArray());
      all.addAll(values);
    }
    return all.stream().mapToDouble(Double::doubleValue).sorted().toArray();
  }

  /** The same at the top as under a pivot. */
  private static double percentile(double percent) {
    Params request =
        Params.of("facet", true, "facet.pivot", "{!stats=s}all_s", "stats", true)
            .add("stats.field", "{!tag=s percentiles=" + percent + "}p_d");
    Response answer = ask(request);
    JsonNode inPivot = Pivots.of(answer).requiredAt("/0/stats");
    assertEquals(inPivot, answer.json().get("stats"));
    return inPivot.requiredAt("/stats_fields/p_d/percentiles/1").asDouble();
  }

  private void add(Core core, String field, Object... values) {
    core.add(
            Arrays.stream(values)
                .map(value -> Map.of("id", "d" + nextId++, "all_s", "all", field, value))
                .collect(Collectors.toList()))
        .commit();
  }

  private static String product(String id, String... colors) {
    List<Object> skus = new ArrayList<>();
    for (String color : colors) {
      skus.add(Map.of("id", id + "-" + skus.size(), "type_s", "sku", "color_s", color));
    }
    return Json.write(List.of(Map.of("id", id, "type_s", "product", "_childDocuments_", skus)));
  }

  private static String counts(Params params, String field) {
    return ask(params.add("facet.field", field)).facetField(field).toString();
  }

  private static Response ask(Params params) {
    return first.select(params.and(Params.of("q", "*:*", "rows", 0, "shards", shards())));
  }

  private static String shards() {
    return first.url() + "," + second.url();
  }

  /** With {@code debug=track}, an answer quotes every response of a shard. */
  private static long occurrences(Response answer, String text) {
    return Pattern.compile(text, Pattern.LITERAL).matcher(answer.text()).results().count();
  }
}
