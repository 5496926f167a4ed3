package lapidary.bench;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import lapidary.harness.Response;

/** The usual measurement: on a warm server, the sides take turns at a series of trials. */
final class Duel {
  private static final int FULL_WARM_UPS = 3;
  private static final int QUICK_WARM_UPS = 4_000;
  private static final double QUICK_WARM_UP_MILLIS = 5_000;

  private Duel() {}

  static Timings run(Lab lab, Facet facet, Supplier<Trial> trials) throws Exception {
    Client client = lab.warm(facet.corpus);
    warmUp(lab, client, facet, trials);
    Timings timings = new Timings();
    for (int round = 0; round < lab.settings.rounds; round++) {
      Trial trial = trials.get();
      client.prime(trial);
      Map<Side, Response> replies = new HashMap<>();
      for (Side side : lab.sides(round)) {
        client.awaitIdle();
        replies.put(side, client.send(side, trial));
        timings.add(side, Client.millis(replies.get(side)));
      }
      client.compare(trial, replies);
    }
    return timings;
  }

  /**
   * Loads the columns and warms the JIT. A repeated trial may be answered from a count cache, so
   * most warm-ups are new queries of few hits, which are cheap and take the uncached path. The JIT
   * needs thousands of them to bring a request to the speed that it has in production.
   */
  static void warmUp(Lab lab, Client client, Facet facet, Supplier<Trial> trials) {
    List<Side> sides = lab.sides(0);
    List<Trial> primed = new ArrayList<>();
    for (int i = 0; i < FULL_WARM_UPS; i++) {
      Trial trial = trials.get();
      client.prime(trial);
      Map<Side, Response> replies = new HashMap<>();
      for (Side side : sides) {
        replies.put(side, client.send(side, trial));
      }
      client.compare(trial, replies);
      primed.add(trial);
    }
    if (client.isFirstUseOf(facet)) {
      warmUpQuickly(lab, client, facet, primed, sides);
    }
  }

  static void warmUpQuickly(
      Lab lab, Client client, Facet facet, List<Trial> primed, List<Side> sides) {
    Map<Side, Double> spent = new HashMap<>();
    for (int i = 0; i < QUICK_WARM_UPS; i++) {
      Trial trial =
          i % 100 == 0
              ? primed.get(i % primed.size())
              : facet.on(lab.queries.hundredHits(facet.corpus));
      for (Side side : sides) {
        if (spent.getOrDefault(side, 0.0) < QUICK_WARM_UP_MILLIS) {
          spent.merge(side, Client.millis(client.send(side, trial)), Double::sum);
        }
      }
    }
  }
}
