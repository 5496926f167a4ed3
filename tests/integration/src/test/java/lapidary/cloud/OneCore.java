package lapidary.cloud;

import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;

/** A core that holds all the documents of some shards, and so knows the right answers. */
final class OneCore implements AutoCloseable {
  final Core core;

  OneCore(ConfigSet config) {
    core = SharedSolr.newCore(config);
  }

  /** Fails unless the shards give this core's facets, in its order, through Lapidary's merger. */
  void assertSame(Core shards, String handler, int times, Supplier<Params> requests) {
    List<String> faults = new ArrayList<>();
    int refined = 0;
    for (int i = 0; i < times; i++) {
      Params params = requests.get();
      Response expected = core.request(handler, params);
      Response actual = shards.request(handler, params.add("debug", "timing"));
      if (expected.status() != 200 || actual.status() != 200) {
        faults.add(params + "\n  " + (expected.status() == 200 ? actual : expected).errorMessage());
        continue;
      }
      JsonNode answer = actual.json();
      String difference = difference("", facets(expected.json(), handler), facets(answer, handler));
      List<JsonNode> rounds = answer.at("/debug/lapidary").findValues("rounds");
      if (difference != null || rounds.isEmpty()) {
        faults.add(params + "\n  " + (difference == null ? "was not merged" : difference));
      }
      refined += rounds.stream().anyMatch(count -> count.asInt() > 1) ? 1 : 0;
    }
    faults.sort(Comparator.comparingInt(String::length));
    assertTrue(
        faults.size()
            + " of "
            + times
            + " differ:\n"
            + faults.stream().limit(12).collect(Collectors.joining("\n")),
        faults.isEmpty());
    assertTrue("No request needed a second round", refined > 0);
  }

  /** The other handlers have Solr's stats component, whose percentiles are estimates. */
  private static JsonNode facets(JsonNode answer, String handler) {
    return Json.parse(
        Json.write(
            List.of(
                answer.required("facet_counts"),
                answer.at("/facets").toString(),
                handler.equals("/select")
                    ? answer.at("/stats").toString()
                    : answer.at("/stats/stats_fields/extra").toString(),
                answer.at("/response/numFound").asLong(),
                answer.at("/grouped/color_s/matches").asLong())));
  }

  private static String difference(String path, JsonNode expected, JsonNode actual) {
    if (expected.toString().equals(actual.toString())) {
      return null;
    }
    List<String> steps = new ArrayList<>();
    expected.fieldNames().forEachRemaining(steps::add);
    for (int i = 0;
        expected.isArray() && expected.path(0).isContainerNode() && i < expected.size();
        i++) {
      steps.add(Integer.toString(i));
    }
    return steps.stream()
        .filter(step -> expected.size() == actual.size())
        .map(step -> difference(path + "/" + step, expected.at("/" + step), actual.at("/" + step)))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(String.format("%s: expected %.400s%n  but got %.400s", path, expected, actual));
  }

  @Override
  public void close() {
    core.close();
  }
}
