package lapidary.dropin;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.pivot.Pivots;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** JSON functions on more values than the random requests meet, and where Solr only estimates. */
public class JsonFunctionsTest {
  private static final int DOCS = 30_000;
  private static final int GROUPS = 4;

  private static Core core;

  @BeforeClass
  public static void index() {
    core =
        SharedSolr.newCore(
            ConfigSet.demo()
                .withSchema(trie("Int") + trie("Long") + trie("Float") + trie("Double")));
    for (int first = 0; first < DOCS; first += DOCS / 3) {
      core.add(
              IntStream.range(first, first + DOCS / 3)
                  .mapToObj(JsonFunctionsTest::document)
                  .collect(Collectors.toList()))
          .commit();
    }
  }

  @AfterClass
  public static void close() {
    core.close();
  }

  private static Map<String, Object> document(int number) {
    return Map.of(
        "id",
        "d" + number,
        "group_i",
        group(number),
        "price_d",
        price(number),
        "word_s",
        "w" + number * 7 % 9_001,
        "codes_is",
        List.of(number % 1_013, -number),
        "trieInt",
        List.of(number, -number),
        "trieLong",
        List.of(number * 1_000_003L, -number),
        "trieFloat",
        price(number),
        "trieDouble",
        price(number));
  }

  private static String trie(String type) {
    return String.format(
        "<fieldType name='trie%s' class='solr.Trie%<sField'/><field name='trie%<s' type='trie%<s'"
            + " docValues='true' multiValued='true'/>",
        type);
  }

  /** The groups differ in size, so that Solr's sketch is in each of its states. */
  private static int group(int number) {
    return number < 500 ? 0 : number < 1_400 ? 1 : number < 6_000 ? 2 : 3;
  }

  private static double price(int number) {
    return (number * 7_919L % 30_011 - 9_000) / 8.0;
  }

  @Test
  public void ourMergerKeepsTheSketchesOfSolrsCoordinator() {
    Params request =
        request(
                "{type:terms,field:group_i,sort:'a"
                    + " asc',facet:{a:'hll(price_d)',b:'hll(codes_is)',c:'hll(word_s)',"
                    + "f:'hll(trieInt)',g:'hll(trieLong)',h:'hll(trieFloat)',i:'hll(trieDouble)'}}")
            .add("shards", core.url());
    assertEquals(core.stock(request).json().at("/facets/f"), counted(request));
  }

  @Test
  public void cardinalityIsSolrsOwn() {
    for (String field :
        List.of(
            "price_d", "codes_is", "word_s", "trieInt", "trieLong", "trieFloat", "trieDouble")) {
      Params request =
          Params.of("q", "*:*", "rows", 0, "stats", true, "lapidary", true, "debug", "timing")
              .add(
                  "stats.field",
                  "{!cardinality=true}" + field,
                  "{!key=coarse cardinality=0.1}" + field,
                  "{!key=fine cardinality=0.5}" + field);
      JsonNode answer = core.select(request).json();
      assertEquals(core.stock(request).json().required("stats"), answer.get("stats"));
      assertEquals(List.of("true", "true", "true"), answer.findValuesAsText("native"));
    }
  }

  @Test
  public void estimatesAreSolrsOwn() {
    String functions =
        "{a:'hll(price_d)',b:'hll(codes_is)',c:'hll(word_s)',d:'unique(word_s)',e:'unique(codes_is)',"
            + "f:'hll(trieInt)',g:'hll(trieLong)',h:'hll(trieFloat)',i:'hll(trieDouble)',"
            + "j:{type:terms,field:word_s,limit:1,numBuckets:true}}";
    for (Params routing :
        List.of(Params.of(), Params.of("shards", core.url(), "facet.exact", false))) {
      Params request =
          request("{type:terms,field:group_i,sort:'a asc',facet:" + functions + "}").and(routing);
      JsonNode answer = counted(request);
      assertEquals(core.stock(request).json().at("/facets/f"), answer);
      assertNotEquals(answer.at("/buckets/3/count").asLong(), answer.at("/buckets/3/a").asLong());
    }
  }

  @Test
  public void aShardsSketchHasSolrsBytes() {
    for (String field :
        List.of(
            "price_d", "word_s", "codes_is", "trieInt", "trieLong", "trieFloat", "trieDouble")) {
      Params request =
          request("{type:terms,field:group_i,facet:{h:'hll(" + field + ")'}}")
              .add("isShard", true)
              .add("_facet_", "{}");
      assertEquals(field, core.stock(request).json().requiredAt("/facets/f"), counted(request));
    }
  }

  @Test
  public void ofTwoZerosInATrieFieldTheNegativeOneIsBothExtremes() {
    try (Core zeros = SharedSolr.newCore(ConfigSet.demo().withSchema(trie("Double")))) {
      zeros
          .add(
              List.of(
                  Map.of("id", "a", "group_i", 1, "trieDouble", "0.0"),
                  Map.of("id", "b", "group_i", 1, "trieDouble", "-0.0")))
          .commit();
      Params request =
          Params.of(
              "q",
              "*:*",
              "rows",
              0,
              "omitHeader",
              true,
              "stats",
              true,
              "stats.field",
              "{!tag=s}trieDouble",
              "facet",
              true,
              "facet.pivot",
              "{!stats=s}group_i");
      assertEquals(zeros.stock(request).ok().text(), zeros.select(request).text());
      assertEquals(2, zeros.metric("facetsNative"), 0);
    }
  }

  @Test
  public void percentilesAreExactAtTheTopInBucketsAndAsTheSort() {
    assertEquals(
        percentile(number -> true, 12.5),
        counted(request("'percentile(price_d,12.5)'")).asDouble(),
        0);
    JsonNode buckets =
        counted(
                request(
                    "{type:terms,field:group_i,sort:'p"
                        + " desc',facet:{p:'percentile(price_d,99.9,50)'}}"))
            .get("buckets");
    assertEquals(GROUPS, buckets.size());
    double previous = Double.POSITIVE_INFINITY;
    for (JsonNode bucket : buckets) {
      IntPredicate inBucket = number -> group(number) == bucket.get("val").asInt();
      assertEquals(percentile(inBucket, 99.9), bucket.at("/p/0").asDouble(), 1e-9);
      assertEquals(percentile(inBucket, 50), bucket.at("/p/1").asDouble(), 1e-9);
      assertTrue(bucket.at("/p/0").asDouble() <= previous);
      previous = bucket.at("/p/0").asDouble();
    }
  }

  @Test
  public void aBucketWithoutValuesHasNoPercentile() {
    Params request = request("{type:query,q:'id:d1',facet:{p:'percentile(unused_d,50)'}}");
    assertEquals(Json.parse("{'count':1}"), counted(request));
  }

  private static double percentile(IntPredicate among, double percent) {
    return Pivots.percentile(
        IntStream.range(0, DOCS)
            .filter(among)
            .mapToDouble(JsonFunctionsTest::price)
            .sorted()
            .toArray(),
        percent);
  }

  private static Params request(String facet) {
    return Params.of("q", "*:*", "rows", 0, "json.facet", "{f:" + facet + "}");
  }

  private static JsonNode counted(Params request) {
    JsonNode answer = core.select(request.add("lapidary", true).add("debug", "timing")).json();
    assertTrue(
        answer.at("/debug/lapidary").toString(),
        answer.requiredAt("/debug/lapidary/facets/0/native").asBoolean());
    return answer.requiredAt("/facets/f");
  }
}
