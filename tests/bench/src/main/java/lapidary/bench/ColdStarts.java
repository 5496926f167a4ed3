package lapidary.bench;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import lapidary.harness.Response;

/** The first request after a start-up or a commit, when columns and ordinal maps are missing. */
final class ColdStarts {
  private static final int COMMITTED_DOCUMENTS = 1_000;

  private ColdStarts() {}

  /** Each side has a new process in every round, with a first heap that is soon touched. */
  static Timings afterStartUp(Lab lab, Facet facet) throws Exception {
    Timings timings = new Timings();
    for (int round = 0; round < lab.settings.slowRounds(); round++) {
      Trial trial = facet.on(lab.queries.percent(50));
      for (Side side : lab.sides(round)) {
        try (Server server = lab.fresh(facet.corpus, lab.settings.scale, "-Xms1g")) {
          timings.add(side, first(lab, server.client(facet.corpus), side, trial));
        }
      }
    }
    return timings;
  }

  /** Each side has its own commit in every round, since the sides may share an ordinal map. */
  static Timings afterCommit(Lab lab, Facet facet) throws Exception {
    Corpus corpus = facet.corpus;
    Supplier<Trial> trials = () -> facet.on(lab.queries.percent(50));
    Timings timings = new Timings();
    try (Server server = lab.fresh(corpus, lab.settings.scale)) {
      Client client = server.client(corpus);
      Duel.warmUp(lab, client, facet, trials);
      Random random = new Random(1);
      int[] next = {corpus.records(lab.settings.scale)};
      for (int round = 0; round < lab.settings.slowRounds(); round++) {
        for (Side side : lab.sides(round)) {
          client.addAndCommit(
              Corpus.withDocuments(COMMITTED_DOCUMENTS, () -> corpus.record(next[0]++, random)));
          timings.add(side, first(lab, client, side, trials.get()));
        }
      }
    }
    return timings;
  }

  /** Times one side, then asks the other only to compare the answers. */
  private static double first(Lab lab, Client client, Side side, Trial trial)
      throws InterruptedException {
    client.prime(trial);
    // The start-up and the priming leave the compiler busy on one of the cores.
    client.awaitIdle();
    Map<Side, Response> replies = new HashMap<>();
    replies.put(side, client.send(side, trial));
    for (Side other : lab.sides(0)) {
      if (other != side) {
        replies.put(other, client.send(other, trial));
      }
    }
    client.compare(trial, replies);
    return Client.millis(replies.get(side));
  }
}
