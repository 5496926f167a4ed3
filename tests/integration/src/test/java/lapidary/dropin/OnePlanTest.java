package lapidary.dropin;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;

/** What holds for the facets of a request, whatever their syntax. */
public class OnePlanTest {
  private static final Params ALL = Params.of("q", "*:*", "rows", 0);

  private final Core core =
      SharedSolr.newCore(
          ConfigSet.demo()
              .withSettings("<int name='maxBuckets'>300</int>")
              .withSchema(
                  "<fieldType name='rpt' class='solr.SpatialRecursivePrefixTreeFieldType'/><field"
                      + " name='place' type='rpt'/><fieldType name='trie'"
                      + " class='solr.TrieIntField'/><field name='old' type='trie' indexed='true'"
                      + " docValues='false' uninvertible='true'/>"));

  @Before
  public void index() {
    core.add(
            IntStream.range(0, 400)
                .mapToObj(
                    number ->
                        Map.of(
                            "id",
                            "d" + number,
                            "size_i",
                            number,
                            "word_s",
                            "w" + number % 20,
                            "name_t",
                            "n" + number % 7,
                            "place",
                            "1,2",
                            "old",
                            number))
                .collect(Collectors.toList()))
        .commit();
  }

  @After
  public void close() {
    core.close();
  }

  @Test
  public void everyFacetIsInTheDebugOutput() {
    Params request =
        ALL.and(
                Params.of(
                    "debug",
                    "timing",
                    "facet",
                    true,
                    "facet.query",
                    "id:d1",
                    "facet.field",
                    "word_s",
                    "facet.heatmap",
                    "place"))
            .and(
                Params.of(
                    "facet.range",
                    "size_i",
                    "facet.range.start",
                    0,
                    "facet.range.end",
                    9,
                    "facet.range.gap",
                    3))
            .and(
                Params.of(
                    "facet.interval",
                    "size_i",
                    "facet.interval.set",
                    "[1,2]",
                    "facet.pivot",
                    "word_s"))
            .and(
                Params.of(
                    "stats",
                    true,
                    "stats.field",
                    "word_s",
                    "stats.field",
                    "{!func key=size_i cardinality=true}abs(size_i)"))
            .add("json.facet", "{sum:'sum(size_i)',map:{type:heatmap,field:place}}");
    Set<String> reported = new TreeSet<>();
    for (JsonNode facet : core.select(request).json().requiredAt("/debug/lapidary/facets")) {
      reported.add(
          facet.get("type").asText() + " " + facet.get("key").asText() + " " + facet.get("native"));
    }
    assertEquals(
        Set.of(
            "facet.query id:d1 true",
            "facet.field word_s true",
            "facet.range size_i true",
            "facet.interval size_i true",
            "facet.heatmap place false",
            "facet.pivot word_s true",
            "stats.field word_s true",
            "stats.field size_i false",
            "json.facet sum true",
            "json.facet map false"),
        reported);
  }

  /** Every search for a set of documents looks into the filter cache first. */
  @Test
  public void aQueryThatRepeatsTheSearchIsNotSearchedAgain() {
    Params search =
        Params.of(
            "q",
            "name_t:(n1 n2)",
            "rows",
            0,
            "facet",
            true,
            "lapidary",
            true,
            "same",
            "name_t:(n1 n2)",
            "other",
            "name_t:(n1 n3)");
    List<Function<String, Params>> uses =
        List.of(
            query -> Params.of("facet.query", "{!v=$" + query + "}"),
            query -> json("{type:query,q:'{!v=$" + query + "}'}"),
            query -> json("{type:terms,field:word_s,domain:{query:{param:" + query + "}}}"),
            query -> json("{type:terms,field:word_s,domain:{filter:{param:" + query + "}}}"),
            query ->
                json("{type:terms,field:word_s,facet:{r:'relatedness($" + query + ",$same)'}}"));
    core.select(search).ok();
    long ofTheSearch = lookups(search);
    for (Function<String, Params> use : uses) {
      Params repeating = search.and(use.apply("same"));
      assertEquals(repeating.toString(), ofTheSearch, lookups(repeating));
      assertEquals(ofTheSearch + 1, lookups(search.and(use.apply("other"))));
      assertEquals(
          core.stock(repeating.add("omitHeader", true)).text(),
          core.select(repeating.add("omitHeader", true)).text());
    }
    Params filtered = search.add("fq", "{!cache=false}word_s:w1");
    core.select(filtered).ok();
    assertEquals(
        lookups(filtered), lookups(filtered.add("facet.query", "word_s:w1", "name_t:(n1 n2)")));
  }

  @Test
  public void theHitsUnderARankQueryDoNotStandForItsQuery() {
    Params request =
        Params.of("q", "-name_t:n1", "same", "-name_t:n1", "omitHeader", true, "lapidary", true)
            .add("rq", "{!rerank reRankQuery=word_s:w1}")
            .and(json("{type:terms,field:word_s,domain:{query:{param:same}}}"))
            .add("json.facet", "{processEmpty:true}");
    Response expected = core.stock(request);
    assertEquals(10, expected.json().at("/facets/f/buckets").size());
    assertEquals(expected.text(), core.select(request).text());
  }

  private long lookups(Params request) {
    long before = lookups();
    core.select(request).ok();
    return lookups() - before;
  }

  private long lookups() {
    Params cache = Params.of("stats", true, "key", "filterCache", "cat", "CACHE");
    return core.request("/admin/mbeans", cache)
        .json()
        .findValue("CACHE.searcher.filterCache.lookups")
        .asLong();
  }

  @Test
  public void maxBucketsHoldsForJsonWhoeverCounts() {
    for (String facet :
        List.of(
            "{type:terms,field:size_i,limit:-1}",
            "{type:terms,field:word_s,limit:20,facet:{s:{type:terms,field:size_i,limit:20}}}",
            "{type:range,field:size_i,start:0,end:2000000000,gap:1}")) {
      Response refused = core.select(ALL.and(json(facet)));
      assertEquals(facet, 400, refused.status());
      assertTrue(refused.errorMessage(), refused.errorMessage().contains("maxBuckets"));
    }
    Params within = ALL.and(json("{type:terms,field:size_i,limit:300}"));
    assertEquals(300, core.select(within).json().at("/facets/f/buckets").size());
  }

  @Test
  public void rangesCountTowardTheLimitAsTheyAreRead() {
    String many = "{type:range,field:size_i,start:0,end:200,gap:1}";
    String unreached = "{type:query,q:'id:none',facet:{a:" + many + ",b:" + many + "}}";
    assertTrue(core.select(ALL.and(json(unreached))).errorMessage().contains("maxBuckets"));
  }

  @Test
  public void bucketsThatAreNeverHeldDoNotCount() {
    for (String facet :
        List.of(
            "{type:terms,field:word_s,limit:5,facet:{r:{type:range,field:size_i,start:0,end:200,gap:1,mincount:1}}}",
            "{type:terms,field:id,method:stream,sort:'index asc',limit:-1}")) {
      Params request = ALL.and(json(facet)).add("omitHeader", true).add("lapidary", true);
      assertEquals(core.stock(request).ok().text(), core.select(request).text());
    }
  }

  @Test
  public void rangesThatAreRepeatedOverVeryManyHitsStayNative() {
    core.add(
            IntStream.range(0, 450_000)
                .mapToObj(id -> Map.of("id", id, "size_i", id % 9))
                .collect(Collectors.toList()))
        .commit();
    Params request =
        ALL.and(Params.of("facet", true, "facet.range", "size_i", "omitHeader", true))
            .and(Params.of("facet.range.start", 0, "facet.range.end", 9, "facet.range.gap", 3));
    String expected = core.stock(request).ok().text();
    core.select(request.add("lapidary", true)).ok();
    for (int sent = 0; sent < 40; sent++) {
      assertEquals(expected, core.select(request).text());
    }
    assertEquals(1 + 40, core.metric("facetsNative"), 0);
    assertEquals(0, core.metric("facetsPassedOn"), 0);
  }

  @Test
  public void rangesUninvertNothing() {
    Params request =
        ALL.and(json("{type:range,field:old,start:0,end:9,gap:3}"))
            .and(
                Params.of(
                    "facet",
                    true,
                    "facet.range",
                    "old",
                    "facet.range.start",
                    0,
                    "facet.range.end",
                    9,
                    "facet.range.gap",
                    3,
                    "omitHeader",
                    true));
    assertEquals(core.stock(request).ok().text(), core.select(request).text());
    assertEquals(0, core.metric("facetsNative") + core.metric("faults"), 0);
    assertEquals(core.stock(request).text(), core.select(request.add("lapidary", true)).text());
    assertEquals(2, core.metric("facetsNative"), 0);
  }

  @Test
  public void anyOfSomeWordsIsFoundAgainWithoutAFilter() {
    core.deleteByQuery("size_i:[10 TO 30]").commit();
    for (String words :
        List.of("n1 n2 none", "+n1 n2", "n1 n2 -n1", "+(n3 n4^2) n5", "(n1 n2) (n3 -n3)")) {
      for (int least : List.of(0, 1, 2)) {
        Params request =
            Params.of(
                "defType",
                "edismax",
                "q",
                words,
                "qf",
                "name_t word_s^3",
                "mm",
                least,
                "rows",
                0,
                "omitHeader",
                true,
                "fq",
                "{!tag=w}word_s:w1",
                "facet",
                true,
                "facet.field",
                "{!ex=w}word_s");
        Params uncached =
            request
                .set("q", "{!edismax cache=false v=$words}")
                .set("defType", "lucene")
                .add("words", words);
        assertEquals(
            request.toString(), core.stock(uncached).ok().text(), core.select(request).text());
      }
    }
  }

  /** The test node's threads have Solr's stacks of 256 KB. */
  @Test
  public void theDeepestFacetsFitOnTheStack() {
    Params one = Params.of("q", "id:d1", "rows", 0, "lapidary", true, "omitHeader", true);
    for (int depth : List.of(50, 51)) {
      for (String level :
          List.of(
              "type:terms,field:word_s",
              "type:query,q:'id:d1'",
              "type:range,field:size_i,start:0,end:2,gap:2")) {
        String functions = "p:'unique(size_i)',m:'min(size_i)'";
        Params request =
            one.and(
                json(
                    ("{" + level + ",facet:{" + functions + ",s:").repeat(depth)
                        + "'sum(size_i)'"
                        + "}}".repeat(depth)));
        double before = core.metric("facetsNative");
        assertEquals(core.stock(request).ok().text(), core.select(request).text());
        assertEquals(depth == 50 ? 1 : 0, core.metric("facetsNative") - before, 0);
      }
    }
  }

  private static Params json(String facet) {
    return Params.of("json.facet", "{f:" + facet + "}");
  }
}
