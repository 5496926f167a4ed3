package lapidary.pivot;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** Percentiles of dates, limits and refusals, on ten documents. */
public class PivotTest {
  private static final Params ALL = Params.of("q", "*:*", "rows", 0, "facet", true);

  private static Core core;

  @BeforeClass
  public static void index() {
    String component = "class=\"lapidary.solr.FacetComponent\"";
    String limits =
        "><int name='maxBuckets'>25</int><int name='maxDepth'>3</int></searchComponent>";
    core =
        SharedSolr.newCore(
            ConfigSet.demo().replaceInSolrconfig(component + "/>", component + limits));
    core.add(
            IntStream.range(0, 10)
                .mapToObj(
                    i ->
                        Map.of(
                            "id",
                            "d" + i,
                            "all_s",
                            "all",
                            "n_i",
                            i,
                            "day_dt",
                            "2024-01-1" + i + "T00:00:00Z"))
                .collect(Collectors.toList()))
        .commit();
  }

  @AfterClass
  public static void close() {
    core.close();
  }

  @Test
  public void percentilesOfDatesAreInterpolated() {
    JsonNode expected = Json.parse("['25.0','2024-01-12T06:00:00Z','50.0','2024-01-14T12:00:00Z']");
    Response answer =
        core.select(
            ALL.add("stats", true)
                .add("stats.field", "{!tag=s percentiles='25,50'}day_dt")
                .add("facet.pivot", "{!stats=s}all_s"));
    for (JsonNode holder : List.of(answer.json(), Pivots.of(answer).get(0))) {
      assertEquals(expected, holder.at("/stats/stats_fields/day_dt/percentiles"));
    }
  }

  @Test
  public void tooManyBucketsAreRefused() {
    for (Params where : List.of(ALL, ALL.add("shards", core.url()))) {
      assertEquals(10, Pivots.of(core.select(where.add("facet.pivot", "id,n_i"))).size());
      assertRefused(where.add("facet.pivot", "id,n_i,all_s"), "maxBuckets");
      assertRefused(where.add("facet.pivot", "id,n_i", "n_i,id"), "maxBuckets");
      assertRefused(
          where.add("facet.pivot", "$r").add("r", "{!range start=0 end=2000000000 gap=1}n_i"),
          "maxBuckets");
    }
  }

  @Test
  public void tooManyLevelsAreRefused() {
    assertEquals(1, Pivots.of(core.select(ALL.add("facet.pivot", "all_s,all_s,all_s"))).size());
    assertRefused(ALL.add("facet.pivot", "all_s,all_s,all_s,all_s"), "maxDepth");
  }

  @Test
  public void aBadLevelIsRefusedWithItsCause() {
    Params request = ALL.add("facet.pivot", "all_s,$level");
    assertRefused(request, "no such parameter");
    assertRefused(request.add("level", "{!range start=0 end=9}n_i"), "gap");
    assertRefused(request.add("level", "{!range start=0 end=9 gap=3 other=all}n_i"), "other");
    assertRefused(request.add("level", "{!range start=0 end=9 gap=3}nothing"), "nothing");
    assertRefused(request.add("level", "{!func}nothing(n_i)"), "nothing");
  }

  private static void assertRefused(Params request, String cause) {
    Response answer = core.select(request);
    assertEquals(answer.toString(), 400, answer.status());
    assertTrue(answer.errorMessage(), answer.errorMessage().contains(cause));
  }
}
