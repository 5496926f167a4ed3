package lapidary.bench;

import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import lapidary.harness.Params;

/** What a tree gains in time from a sample, and how far its first level then errs. */
final class Sampling {
  private Sampling() {}

  /** The errors are over every first-level node of every round. One that is left out errs by 1. */
  static Result measure(Lab lab, int percent, int size) throws Exception {
    Facet tree = LibraryFacets.TREE;
    Client client = lab.warm(tree.corpus);
    Supplier<Trial> trials = () -> tree.on(lab.queries.percent(percent));
    Duel.warmUp(lab, client, tree, trials);
    Timings exact = new Timings();
    Timings sampled = new Timings();
    DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
    // The rounds below zero warm the code that only samples use.
    for (int round = -lab.settings.rounds; round < lab.settings.rounds; round++) {
      Trial trial = trials.get();
      client.prime(trial);
      Params whole = trial.request(Side.LAPIDARY);
      Params sample = whole.add("facet.tree.sample", size);
      if (round < 0) {
        client.send(Side.LAPIDARY, sample);
        continue;
      }
      for (Params request : round % 2 == 0 ? List.of(whole, sample) : List.of(sample, whole)) {
        client.awaitIdle();
        double millis = Client.millis(client.send(Side.LAPIDARY, request));
        (request == whole ? exact : sampled).add(Side.LAPIDARY, millis);
      }
      Map<String, Double> estimates = firstLevel(client, sample);
      firstLevel(client, whole)
          .forEach(
              (label, count) ->
                  errors.accept(Math.abs(estimates.getOrDefault(label, 0.0) / count - 1)));
    }
    return Result.figure(
        Result.format("%.2f ms", sampled.median(Side.LAPIDARY)),
        Result.format("%.2f ms without a sample; ", exact.median(Side.LAPIDARY))
            + Result.format(
                "first-level counts err by %.1f%% on average", 100 * errors.getAverage())
            + Result.format(" and %.1f%% at worst", 100 * errors.getMax()));
  }

  private static Map<String, Double> firstLevel(Client client, Params tree) {
    Params request = tree.set("facet.tree.depth", 1).set("facet.limit", -1);
    Map<String, Double> counts = new HashMap<>();
    client
        .send(Side.LAPIDARY, request)
        .json()
        .requiredAt("/facet_counts/facet_trees/path/children")
        .forEach(node -> counts.put(node.get("value").asText(), node.get("count").asDouble()));
    return counts;
  }
}
