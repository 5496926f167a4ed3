package lapidary.pivot;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.dropin.Dice;
import lapidary.dropin.Differential;
import lapidary.dropin.Field;
import lapidary.dropin.Vocabulary;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.DataSet;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Pivots and statistics on the Tate Collection. */
@RunWith(Parameterized.class)
public class ArtworksTest {
  private static final List<Field> FIELDS =
      List.of(
          new Field("subject_ss", true, List.of("man", "woman", "hill")),
          new Field("artist_s", true, List.of("Robert Blake", "Henry Moore")),
          new Field("classification_s", true, List.of("painting", "on paper, unique")),
          new Field("acquired_i", false, List.of("1856")),
          new Field("width_d", false, List.of("394.0")));
  private static final List<String> QUERIES =
      List.of(
          "subject_ss:man",
          "-subject_ss:man",
          "subject_ss:(hill river)",
          "classification_s:painting",
          "acquired_i:[* TO 1900]");

  private static List<String> lines;
  private static Core core;

  @Parameterized.Parameter public DataSet data;

  @Parameterized.Parameters(name = "{0}")
  public static List<DataSet> dataSets() {
    return DataSet.artworks();
  }

  @Parameterized.BeforeParam
  public static void index(DataSet data) {
    lines = data.lines();
    core = SharedSolr.newCore(ConfigSet.demo().replaceInSolrconfig("<updateLog/>", ""));
    core.updateJson("[" + String.join(",", lines) + "]").commit();
  }

  @Parameterized.AfterParam
  public static void close() {
    lines = null;
    if (core != null) {
      core.close();
    }
  }

  @Test
  public void equalStockSolrs() {
    Dice dice = new Dice();
    PivotRequests requests =
        new PivotRequests(
            dice,
            new Vocabulary(FIELDS, FIELDS, QUERIES, "id:*"),
            List.of("width_d", "acquired_i", "product(width_d,2)"),
            List.of(PivotRequests.range("acquired_i", 1850, 2020, 50)));
    Differential differential = Differential.strict(List.of(core), Set.of());
    for (int i = 0; i < 70; i++) {
      differential.compare(dice.oneIn(5) ? requests.statistics() : requests.pivots(false), 1);
    }
    differential.assertAgreed();
  }

  @Test
  public void percentilesEqualASortedLists() {
    List<JsonNode> works =
        lines.stream()
            .map(Json::parse)
            .filter(work -> work.has("width_d"))
            .collect(Collectors.toList());
    String percents =
        Pivots.PERCENTILES.stream().map(String::valueOf).collect(Collectors.joining(","));
    Response answer =
        core.select(
            Params.of("q", "*:*", "rows", 0, "facet", true, "stats", true)
                .add("facet.pivot", "{!stats=s}classification_s")
                .add("stats.field", "{!tag=s percentiles='" + percents + "'}width_d"));
    assertPercentiles(works.stream(), answer.json());
    assertTrue(Pivots.of(answer).size() > 3);
    for (JsonNode bucket : Pivots.of(answer)) {
      assertPercentiles(
          works.stream().filter(work -> bucket.get("value").equals(work.get("classification_s"))),
          bucket);
    }
  }

  private static void assertPercentiles(Stream<JsonNode> works, JsonNode holder) {
    double[] sorted = works.mapToDouble(work -> work.get("width_d").asDouble()).sorted().toArray();
    JsonNode actual = holder.requiredAt("/stats/stats_fields/width_d/percentiles");
    for (int i = 0; i < Pivots.PERCENTILES.size(); i++) {
      JsonNode value = actual.get(2 * i + 1);
      assertEquals(sorted.length == 0, value.isNull());
      if (sorted.length > 0) {
        assertEquals(Pivots.percentile(sorted, Pivots.PERCENTILES.get(i)), value.asDouble(), 1e-7);
      }
    }
  }
}
