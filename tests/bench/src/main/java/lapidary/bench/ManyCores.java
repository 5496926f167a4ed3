package lapidary.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** A node with many small cores, whose fields together are far larger than the budget. */
final class ManyCores {
  static final int CORES = 200;
  private static final double SHARE_OF_RECORDS = 0.01;
  private static final int MEGABYTES = 48;
  private static final int REQUESTS_PER_ROUND = 400;
  private static final int BUSY_CORES = 20;

  /** The busy cores move on by one after so many requests. */
  private static final int REQUESTS_PER_SHIFT = 30;

  private static final Params FACETS =
      Params.of("facet", true, "facet.limit", 10, "facet.mincount", 1)
          .add("facet.field", "format_s", "language_s", "genre_ss", "subject_ss", "author_s");

  private ManyCores() {}

  /** Four in five requests go to a busy core. The first half of all warms the JIT. */
  static Result measure(Lab lab) throws IOException {
    double scale = lab.settings.scale * SHARE_OF_RECORDS;
    try (Server server = lab.fresh(Records.INSTANCE, scale, "-Dlapidary.memoryMB=" + MEGABYTES)) {
      List<Client> cores = new ArrayList<>();
      while (cores.size() < CORES) {
        cores.add(server.newCore(Records.INSTANCE, "small" + cores.size()));
      }
      Random random = new Random(1);
      Timings timings = new Timings();
      int requests = 2 * REQUESTS_PER_ROUND * lab.settings.rounds;
      long evictedBefore = 0;
      for (int request = 0; request < requests; request++) {
        if (request == requests / 2) {
          timings = new Timings();
          evictedBefore = server.evictions();
        }
        int drawn =
            random.nextInt(5) == 0
                ? random.nextInt(CORES)
                : request / REQUESTS_PER_SHIFT + random.nextInt(BUSY_CORES);
        Client core = cores.get(drawn % CORES);
        Trial trial =
            SteadyState.trial(lab.queries.percent(1 + random.nextInt(100)), FACETS, "facet_counts");
        core.prime(trial);
        Map<Side, Response> replies = new HashMap<>();
        for (Side side : lab.sides(request)) {
          replies.put(side, core.send(side, trial));
          timings.add(side, Client.millis(replies.get(side)));
        }
        core.compare(trial, replies);
      }
      long evictions = server.evictions() - evictedBefore;
      if (evictions == 0) {
        throw new IllegalStateException("nothing was evicted");
      }
      System.out.printf(
          Locale.ROOT,
          "%d evictions in %d requests; medians %.2f ms against stock's %.2f%n",
          evictions,
          requests / 2,
          timings.median(Side.LAPIDARY),
          timings.median(Side.STOCK));
      return Result.quotient(
          timings.percentile(Side.LAPIDARY, 99), timings.percentile(Side.STOCK, 99), "ms", 1);
    }
  }
}
