package lapidary.bench;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** A server with a set budget, on which a kind of request is repeated before it is timed. */
final class SteadyState implements AutoCloseable {
  static final int AMPLE_MB = 1_536;
  static final int TIGHT_MB = 16;

  private Client client;
  private final Lab lab;
  private Corpus corpus;
  private final Server server;
  private final Random random = new Random(1);
  private int nextRecord = 10_000_000;
  private int coldCores;

  SteadyState(Lab lab, Corpus corpus, int megabytes) throws IOException {
    this.lab = lab;
    this.corpus = corpus;
    server = lab.fresh(corpus, lab.settings.scale, "-Dlapidary.memoryMB=" + megabytes);
    try {
      client = server.client(corpus);
      Lab.warmUp(client);
    } catch (IOException | RuntimeException e) {
      server.close();
      throw e;
    }
  }

  /** The same request for both sides, whose hits are put into Solr's caches first. */
  static Trial trial(String query, Params facets, String section) {
    Params hits = Client.BASE.add("q", query);
    return new Trial()
        .primedBy(hits.add("facet", true))
        .askBoth(hits.and(facets), json -> Answers.at(json, section));
  }

  void turnTo(Corpus other) throws IOException {
    corpus = other;
    client = server.client(other);
  }

  /** Each side's request is the first on a core of its own. */
  Timings timeCold(Trial trial) throws IOException {
    Timings timings = new Timings();
    Map<Side, Response> replies = new HashMap<>();
    for (Side side : lab.sides(coldCores / 2)) {
      Client cold = server.newCore(corpus, "cold" + coldCores++);
      cold.prime(trial);
      replies.put(side, cold.send(side, trial));
      timings.add(side, Client.millis(replies.get(side)));
      // Comparing may ask again, and the usual core has had commits.
      if (replies.size() == lab.sides(0).size()) {
        cold.compare(trial, replies);
      }
      cold.unload();
    }
    return timings;
  }

  /** With {@code commits}, each timed request is the first after a soft commit of its own. */
  Timings time(Supplier<Trial> trials, boolean commits, int warmUpMillis, int rounds) {
    long warmUntil = System.nanoTime() + warmUpMillis * 1_000_000L;
    for (int round = 0; round < 2 || System.nanoTime() < warmUntil; round++) {
      play(trials.get(), round, commits && round % 10 == 0, new Timings());
    }
    Timings timings = new Timings();
    for (int round = 0; round < rounds; round++) {
      play(trials.get(), round, commits, timings);
    }
    return timings;
  }

  private void play(Trial trial, int round, boolean commits, Timings timings) {
    Map<Side, Response> replies = new HashMap<>();
    for (Side side : lab.sides(round)) {
      if (commits) {
        client.addAndSoftCommit(List.of(corpus.record(nextRecord++, random)));
      }
      client.prime(trial);
      Response reply = client.send(side, trial);
      timings.add(side, Client.millis(reply));
      if (commits) {
        // The other side's answer is from before the commit.
        replies.replaceAll((other, outdated) -> client.send(other, trial));
      }
      replies.put(side, reply);
    }
    client.compare(trial, replies);
  }

  @Override
  public void close() {
    server.close();
  }
}
