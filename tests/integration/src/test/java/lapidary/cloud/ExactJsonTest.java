package lapidary.cloud;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.dropin.Dice;
import lapidary.dropin.GeneratedIndex;
import lapidary.dropin.JsonFacetRequests;
import lapidary.dropin.Request;
import lapidary.dropin.Transcript;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.Test;

/** JSON facets across shards, against one stock core that has all the documents. */
public class ExactJsonTest {
  private static final Params ALL = Params.of("q", "*:*", "rows", 0);
  private static final String TOP = "{f:{type:terms,field:v_s,limit:1,overrequest:0%s}}";

  @Test
  public void randomFacetsAreThoseOfOneCore() {
    Dice dice = new Dice();
    Supplier<Request> requests =
        new JsonFacetRequests(dice, GeneratedIndex.vocabulary(), 3).acrossShards(true);
    try (GeneratedIndex shards = new GeneratedIndex(new Dice(), 3);
        GeneratedIndex whole = new GeneratedIndex(new Dice(), 1)) {
      shards.addProducts(150);
      whole.addProducts(150);
      Params exact = spread(shards.cores).add("debug", "timing");
      int merged = 0;
      for (int left = 300 * Integer.getInteger("tests.times", 1); left > 0; left--) {
        Request request = requests.get();
        Response expected = whole.cores.get(0).stock(request.forStock());
        Response actual = shards.cores.get(0).select(request.params.and(exact));
        if (expected.status() == 200
            && actual.status() == 200
            && !Transcript.breaksOff(expected)
            && !Transcript.breaksOff(actual)
            && isMerged(actual)) {
          merged++;
          assertEquals(
              request.params.toString(),
              expected.json().at("/facets/f").toString(),
              actual.json().at("/facets/f").toString());
        }
      }
      assertTrue(merged + " were merged", merged > 60);
    }
  }

  private static boolean isMerged(Response answer) {
    return answer.json().at("/debug/lapidary").findParents("rounds").stream()
        .anyMatch(report -> report.get("key").asText().equals("f"));
  }

  @Test
  public void aValueThatLeadsOnNoShardIsFoundUnlessThatIsDeclined() {
    try (Core first = with(ConfigSet.demo(), "x", "x", "x", "t", "t");
        Core second = with(ConfigSet.demo(), "y", "y", "y", "t", "t")) {
      Params request =
          ALL.and(spread(List.of(first, second))).add("json.facet", String.format(TOP, ""));
      assertEquals("t 4", leader(first.select(request)));
      assertEquals(
          "x 3",
          leader(first.select(request.set("json.facet", String.format(TOP, ",exact:false")))));
      request = request.add("facet.exact", false);
      assertEquals("x 3", leader(first.select(request)));
      assertEquals("t 4", leader(first.select(request.set("facet.exact", true))));
      assertEquals("t 4", leader(first.select(request.add("f.v_s.facet.exact", true))));
      assertEquals(
          "t 4",
          leader(first.select(request.set("json.facet", String.format(TOP, ",exact:true")))));
      assertTrue(
          first
              .select(request.set("facet.exact", true))
              .json()
              .at("/responseHeader/warnings")
              .isMissingNode());

      Params byFunction =
          request.set("json.facet", String.format(TOP, ",sort:'n desc',facet:{n:'unique(id)'}"));
      assertEquals("t 4", leader(first.select(byFunction.set("facet.exact"))));
    }
  }

  @Test
  public void aShardWithoutThePluginGivesSolrsAnswerAndAWarning() {
    try (Core first = with(ConfigSet.demo(), "x", "x", "x", "t", "t");
        Core second = with(ConfigSet.stock(), "y", "y", "y", "t", "t")) {
      Params request =
          ALL.and(spread(List.of(first, second)))
              .add("json.facet", String.format(TOP, ",refine:true"), "{n:'unique(v_s)'}")
              .and(Params.of("stats", true, "stats.field", "{!count=true percentiles=50}n_i"));
      JsonNode answer = assertSolrsWithAWarning(first, request, "lacks Lapidary");
      assertEquals(
          Json.parse("{'count':10,'percentiles':['50.0',7.0]}"),
          answer.at("/stats/stats_fields/n_i"));
    }
  }

  private static JsonNode assertSolrsWithAWarning(Core coordinator, Params request, String reason) {
    JsonNode answer = coordinator.select(request.set("facet.exact", true)).json();
    assertEquals(
        coordinator.select(request.add("lapidary", false)).json().required("facets"),
        answer.get("facets"));
    String warning = answer.requiredAt("/responseHeader/warnings").toString();
    assertTrue(
        warning,
        warning.contains("facet.exact")
            && warning.contains("json.facet=f")
            && warning.contains(reason));
    return answer;
  }

  private static String leader(Response answer) {
    JsonNode bucket = answer.json().requiredAt("/facets/f/buckets/0");
    return bucket.get("val").asText() + " " + bucket.get("count");
  }

  private static Core with(ConfigSet config, String... values) {
    Core core = SharedSolr.newCore(config);
    return core.add(
            IntStream.range(0, values.length)
                .mapToObj(at -> Map.of("id", core.name() + at, "v_s", values[at], "n_i", 7))
                .collect(Collectors.toList()))
        .commit();
  }

  private static Params spread(List<Core> cores) {
    return Params.of("shards", cores.stream().map(Core::url).collect(Collectors.joining(",")));
  }
}
