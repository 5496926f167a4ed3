package lapidary.frontends;

import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lapidary.dropin.Dice;
import lapidary.dropin.Differential;
import lapidary.dropin.Request;
import lapidary.dropin.Transcript;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;

/**
 * Sends random pages to some shards with no option, and to a stock core with all their documents.
 */
final class AsOneCore {
  private static final List<String> SECTIONS =
      List.of("/facet_counts/facet_fields", "/facet_counts/facet_pivot", "/facets");

  private final Dice dice;
  private final Core shards;
  private final Core whole;
  private final List<Supplier<Request>> generators;
  private final List<String> faults = new ArrayList<>();
  private final Map<String, Integer> doubts = new TreeMap<>();
  private int requests;
  private int compared;
  private int merged;

  AsOneCore(Dice dice, Core shards, Core whole) {
    this.dice = dice;
    this.shards = shards;
    this.whole = whole;
    generators = Pages.generators(dice, new Searches(true), true);
  }

  void run(int count) {
    for (int left = count; left > 0; left--) {
      Request request = dice.among(generators).get();
      if (!Differential.hasOwnHitsOnEachShard(request.params)) {
        compare(request);
      }
    }
  }

  private void compare(Request request) {
    requests++;
    Response expected = whole.select(request.forStock());
    Response actual =
        shards.select(request.params.set("lapidary").set("omitHeader").add("debug", "timing"));
    // The other differential holds errors to those of Solr's coordinator.
    if (Stream.of(expected, actual)
        .anyMatch(answer -> answer.status() != 200 || Transcript.breaksOff(answer))) {
      return;
    }
    boolean isProven = true;
    for (JsonNode warning : actual.json().at("/responseHeader/warnings")) {
      if (warning.asText().contains(Transcript.NOT_PROVEN)) {
        isProven = false;
        doubts.merge(
            warning.asText().replaceAll("(?s).*single core: |http\\S+|'.*'|\\. With.*|\\d+", ""),
            1,
            Integer::sum);
      }
    }
    if (isProven) {
      compared++;
      merged += actual.json().at("/debug/lapidary").findValues("rounds").size();
      for (String section : SECTIONS) {
        String difference =
            difference(
                section,
                expected.json().at(section),
                actual.json().at(section),
                estimatesIn(request.params));
        if (difference != null) {
          faults.add(request.params + "\n  " + difference);
        }
      }
    }
  }

  /** The names under which a request has figures that Solr estimates. */
  private static Set<String> estimatesIn(Params request) {
    return Pattern.compile("\"(\\w+)\":\"(hll|percentile)\\(")
        .matcher(request.toString())
        .results()
        .map(found -> found.group(1))
        .collect(Collectors.toSet());
  }

  /** Null for none. Sums may differ by rounding, since shards add them up in another order. */
  private static String difference(
      String path, JsonNode expected, JsonNode actual, Set<String> estimates) {
    if (expected.isFloatingPointNumber() && actual.isNumber()) {
      double scale = Math.max(1, Math.abs(expected.asDouble()));
      if (Math.abs(expected.asDouble() - actual.asDouble()) <= 1e-6 * scale) {
        return null;
      }
    }
    if (!expected.isContainerNode()
        || !actual.isContainerNode()
        || expected.size() != actual.size()) {
      return expected.equals(actual)
          ? null
          : String.format("%s: expected %.300s%n  but got %.300s", path, expected, actual);
    }
    List<String> steps = new ArrayList<>();
    expected.fieldNames().forEachRemaining(steps::add);
    steps.removeIf(name -> estimates.contains(name) || name.equals("percentiles"));
    IntStream.range(0, expected.isArray() ? expected.size() : 0).forEach(i -> steps.add("" + i));
    return steps.stream()
        .map(
            step ->
                expected.isArray()
                    ? difference(
                        path + "/" + step,
                        expected.path(Integer.parseInt(step)),
                        actual.path(Integer.parseInt(step)),
                        estimates)
                    : difference(
                        path + "/" + step, expected.path(step), actual.path(step), estimates))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  /** Fails on any difference, and also if too little was proven for agreement to mean much. */
  void assertAgreed() {
    String summary =
        String.format(
            "%d requests, of which %d are compared, with %d merged facets; not proven: %s",
            requests, compared, merged, doubts);
    System.out.println(summary);
    Differential.assertNone(faults);
    assertTrue(summary, compared > requests / 2 && merged > compared / 2);
  }
}
