package lapidary.bench;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.harness.Response;

/** Several clients at once. A round's time is that of its batch, divided by its requests. */
final class Throughput {
  static final int CLIENTS = 8;
  private static final int BATCH = 4 * CLIENTS;

  private Throughput() {}

  static Timings run(Lab lab, Facet facet) throws Exception {
    Supplier<Trial> trials = () -> facet.on(lab.queries.percent(50));
    Client client = lab.warm(facet.corpus);
    Duel.warmUp(lab, client, facet, trials);
    Timings timings = new Timings();
    ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
    try {
      for (int round = 0; round < lab.settings.slowRounds(); round++) {
        List<Trial> batch = Stream.generate(trials).limit(BATCH).collect(Collectors.toList());
        for (Trial trial : batch) {
          client.prime(trial);
        }
        Map<Side, List<Future<Response>>> sent = new HashMap<>();
        for (Side side : lab.sides(round)) {
          List<Callable<Response>> requests = new ArrayList<>();
          batch.forEach(trial -> requests.add(() -> client.send(side, trial)));
          long start = System.nanoTime();
          sent.put(side, clients.invokeAll(requests));
          timings.add(side, (System.nanoTime() - start) / 1e6 / BATCH);
        }
        for (int i = 0; i < BATCH; i++) {
          Map<Side, Response> replies = new HashMap<>();
          for (Side side : lab.sides(round)) {
            replies.put(side, sent.get(side).get(i).get());
          }
          client.compare(batch.get(i), replies);
        }
      }
    } finally {
      clients.shutdownNow();
    }
    return timings;
  }
}
