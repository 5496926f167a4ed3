package lapidary.pivot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import lapidary.dropin.Comparer;
import lapidary.dropin.Dice;
import lapidary.dropin.Field;
import lapidary.dropin.Vocabulary;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** Pivots and statistics on the Tate Collection. */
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

  @BeforeClass
  public static void index() throws IOException {
    Path file = Build.publicData().resolve("artworks.jsonl.gz");
    assumeTrue(file + " is absent; -PpublicData=FOLDER says where it is", Files.exists(file));
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      lines = new String(in.readAllBytes(), UTF_8).lines().collect(Collectors.toList());
    }
    core = SharedSolr.newCore(ConfigSet.demo().replaceInSolrconfig("<updateLog/>", ""));
    core.updateJson("[" + String.join(",", lines) + "]").commit();
  }

  @AfterClass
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
    Comparer comparer = new Comparer(List.of(core), Set.of());
    for (int i = 0; i < 70; i++) {
      comparer.compare(dice.oneIn(5) ? requests.statistics() : requests.pivots(false), 1);
    }
    comparer.assertAgreed();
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
