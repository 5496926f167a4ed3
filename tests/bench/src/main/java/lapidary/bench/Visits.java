package lapidary.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.harness.Response;

/**
 * Times a site's visits. Each side has cores of its own, and so its own caches, and all get the
 * same steps in the same order.
 */
final class Visits implements AutoCloseable {
  /** How the site is run. */
  enum Setting {
    ONE_CORE("one core"),
    TWO_SHARDS("two shards"),
    SATURATED("saturated"),
    LIVE("live");

    final String label;

    Setting(String label) {
      this.label = label;
    }
  }

  private static final int WARM_UP_VISITS = 120;
  private static final int TIMED_VISITS = 200;
  private static final int COMPILER_WARM_UP_SECONDS = 15;
  private static final double SMALL_SCALE = 0.01;
  private static final int CLIENTS = 4;
  private static final int VISITS_PER_BATCH = 50;
  private static final int REQUESTS_PER_COMMIT = 20;
  private static final int DOCUMENTS_PER_COMMIT = 50;

  private final Lab lab;
  private final Site site;
  private final Setting setting;
  private final Server server;
  private final List<Side> sides = new ArrayList<>(List.of(Side.BARE));
  private final Map<Side, Client> clients = new EnumMap<>(Side.class);

  /** One core that is not timed. It shows visitors their choices, and settles differences. */
  private final Client guide;

  private final Random updates = new Random(1);
  private int nextRecord = 10_000_000;
  private int requests;

  private Visits(Lab lab, Site site, Setting setting) throws IOException {
    this.lab = lab;
    this.site = site;
    this.setting = setting;
    server = lab.shared(site.corpus);
    sides.addAll(lab.sides(0));
    guide = server.newSite(site.corpus, lab.settings.scale, "guide", 1);
  }

  static VisitTimes measure(Lab lab, Site site, Setting setting) throws Exception {
    try (Visits visits = new Visits(lab, site, setting)) {
      return visits.measure();
    }
  }

  private VisitTimes measure() throws Exception {
    Visitors visitors = new Visitors(site, guide, site.name.hashCode());
    List<List<Step>> visits =
        Stream.generate(visitors::next)
            .limit(WARM_UP_VISITS + TIMED_VISITS)
            .collect(Collectors.toList());
    if (lab.isFirstUseOf(List.of(site, shards()))) {
      warmCompiler();
    }
    for (Side side : sides) {
      clients.put(side, server.newSite(site.corpus, lab.settings.scale, side.name(), shards()));
    }
    playInTurn(visits.subList(0, WARM_UP_VISITS), new VisitTimes());
    guide.awaitIdle();
    VisitTimes times = new VisitTimes();
    List<List<Step>> timed = visits.subList(WARM_UP_VISITS, visits.size());
    if (setting == Setting.SATURATED) {
      for (int first = 0; first < timed.size(); first += VISITS_PER_BATCH) {
        playAtOnce(timed.subList(first, first + VISITS_PER_BATCH), times);
      }
    } else {
      playInTurn(timed, times);
    }
    return times;
  }

  /**
   * Code that runs once in a request is compiled only after many thousands of them, as on a site
   * that has been up for a while. Other visitors on a small index provide those.
   */
  private void warmCompiler() throws IOException {
    Client client = server.newSite(site.corpus, SMALL_SCALE, "warm", shards());
    try {
      Visitors others = new Visitors(site, client, 1);
      long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(COMPILER_WARM_UP_SECONDS * shards());
      while (System.nanoTime() < end) {
        List<Step> visit = others.next();
        Step last = visit.get(visit.size() - 1);
        client.send(Side.LAPIDARY, site.request(Side.LAPIDARY, last));
        client.send(Side.BARE, site.request(Side.BARE, last));
      }
    } finally {
      client.unload();
    }
  }

  private void playInTurn(List<List<Step>> visits, VisitTimes times) {
    for (List<Step> visit : visits) {
      for (Step step : visit) {
        Collections.rotate(sides, 1);
        boolean commits = setting == Setting.LIVE && ++requests % REQUESTS_PER_COMMIT == 0;
        List<Map<String, Object>> records = commits ? newRecords() : List.of();
        if (commits && !lab.settings.lapidaryOnly) {
          guide.addAndSoftCommit(records);
        }
        Map<Side, Response> replies = new EnumMap<>(Side.class);
        for (Side side : sides) {
          // Whatever a commit sets off meets the request that follows it on the same side.
          if (commits) {
            clients.get(side).addAndSoftCommit(records);
          }
          replies.put(side, send(side, step));
        }
        compare(step, replies);
        times.add(step, replies);
      }
    }
  }

  private void playAtOnce(List<List<Step>> visits, VisitTimes times) throws Exception {
    Map<Step, Map<Side, Response>> replies = new ConcurrentHashMap<>();
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try {
      Collections.rotate(sides, 1);
      for (Side side : sides) {
        List<Callable<Object>> players = new ArrayList<>();
        for (List<Step> visit : visits) {
          players.add(
              Executors.callable(
                  () ->
                      visit.forEach(
                          step ->
                              replies
                                  .computeIfAbsent(step, first -> new EnumMap<>(Side.class))
                                  .put(side, send(side, step)))));
        }
        guide.awaitIdle();
        long start = System.nanoTime();
        for (Future<Object> player : threads.invokeAll(players)) {
          player.get();
        }
        times.addElapsed(side, (System.nanoTime() - start) / 1e6);
      }
    } finally {
      threads.shutdownNow();
    }
    replies.forEach(
        (step, own) -> {
          compare(step, own);
          times.add(step, own);
        });
  }

  private int shards() {
    return setting == Setting.TWO_SHARDS ? 2 : 1;
  }

  private Response send(Side side, Step step) {
    return clients.get(side).send(side, site.request(side, step));
  }

  private List<Map<String, Object>> newRecords() {
    return Corpus.withDocuments(
        DOCUMENTS_PER_COMMIT, () -> site.corpus.record(nextRecord++, updates));
  }

  /** Stock Solr's coordinator can miss values, so one stock core has the last word on facets. */
  private void compare(Step step, Map<Side, Response> replies) {
    Object ours = Answers.parse(replies.get(Side.LAPIDARY));
    Comparison.requireSame(
        Answers.at(Answers.parse(replies.get(Side.BARE)), "response"),
        Answers.at(ours, "response"));
    if (replies.containsKey(Side.STOCK)) {
      Object expected = site.readStock(Answers.parse(replies.get(Side.STOCK)));
      if (!Comparison.areSame(expected, site.read(ours))) {
        expected = site.readStock(Answers.parse(guide.send(Side.STOCK, site.exactRequest(step))));
      }
      Comparison.requireSame(expected, site.read(ours));
    }
  }

  @Override
  public void close() {
    guide.unload();
    clients.values().forEach(Client::unload);
  }
}
