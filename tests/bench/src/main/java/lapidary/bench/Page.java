package lapidary.bench;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** The filters and facets that go with a search which is in no cache and shows ten hits. */
final class Page {
  private static final int WARM_UP_MILLIS = 4_000;

  /** The code that runs once in a request is compiled only after tens of thousands of them. */
  private static final int FIRST_WARM_UP_MILLIS = 20_000;

  private static final int WARM_UP_ROUNDS_WITH_COMMITS = 4;

  final String name;
  private final Map<Side, Params> additions = new HashMap<>();
  private Map<Side, UnaryOperator<Object>> readers = Map.of();

  /** For stock Solr, where its own answer may be wrong: see {@link Trial#corrected}. Or null. */
  private Params corrected;

  Page(String name, Params filters, Params facets) {
    this.name = name;
    additions.put(Side.BARE, filters);
    additions.put(Side.STOCK, filters.and(facets));
    additions.put(Side.LAPIDARY, filters.and(facets));
  }

  /**
   * Has Lapidary asked with filters and facets in a form that stock Solr lacks. The readers give
   * both answers one form.
   */
  Page asLapidarysOwn(
      Params own, UnaryOperator<Object> stockReader, UnaryOperator<Object> ownReader) {
    additions.put(Side.LAPIDARY, own);
    readers = Map.of(Side.STOCK, stockReader, Side.LAPIDARY, ownReader);
    return this;
  }

  Page correctedBy(UnaryOperator<Params> correction) {
    corrected = correction.apply(additions.get(Side.STOCK));
    return this;
  }

  /** The three sides take turns. */
  Timings measure(Lab lab, Search search) throws Exception {
    Client client = lab.warm(search.corpus);
    warmUp(lab, client, search);
    Timings timings = new Timings();
    for (int round = 0; round < lab.settings.rounds; round++) {
      Trial trial = trial(lab, search);
      client.compare(trial, play(lab, client, trial, round, () -> {}, timings));
    }
    return timings;
  }

  /** Each request is the first after a soft commit of its own, on a core of its own. */
  Timings measureAfterCommits(Lab lab, Search search) throws Exception {
    Client client = lab.warmCopy(search.corpus);
    try {
      warmUp(lab, client, search);
      Random random = new Random(1);
      int[] next = {search.corpus.records(lab.settings.scale)};
      Runnable commit =
          () -> client.addAndSoftCommit(List.of(search.corpus.record(next[0]++, random)));
      Timings timings = new Timings();
      for (int round = -WARM_UP_ROUNDS_WITH_COMMITS; round < lab.settings.rounds; round++) {
        Trial trial = trial(lab, search);
        Timings kept = round < 0 ? new Timings() : timings;
        Map<Side, Response> replies = play(lab, client, trial, Math.abs(round), commit, kept);
        // Each commit changes the scores, so the sides are asked again.
        replies.replaceAll((side, outdated) -> client.send(side, trial));
        client.compare(trial, replies);
      }
      return timings;
    } finally {
      client.unload();
    }
  }

  private static Map<Side, Response> play(
      Lab lab, Client client, Trial trial, int round, Runnable beforeEach, Timings timings)
      throws InterruptedException {
    List<Side> sides = new ArrayList<>(lab.sides(round));
    sides.add(round % (sides.size() + 1), Side.BARE);
    Map<Side, Response> replies = new HashMap<>();
    for (Side side : sides) {
      beforeEach.run();
      client.awaitIdle();
      replies.put(side, client.send(side, trial));
      timings.add(side, Client.millis(replies.get(side)));
    }
    return replies;
  }

  /** Most requests have few hits, since the JIT needs thousands. */
  private void warmUp(Lab lab, Client client, Search search) {
    int millis = lab.isFirstUseOf(Page.class) ? FIRST_WARM_UP_MILLIS : WARM_UP_MILLIS;
    for (Side side : List.of(Side.LAPIDARY, Side.STOCK, Side.BARE)) {
      boolean runs = side == Side.BARE || lab.sides(0).contains(side);
      double spent = 0;
      for (int sent = 0; runs && spent < millis / (side == Side.BARE ? 4 : 1); sent++) {
        Trial trial = trial(lab, sent < 8 || sent % 50 == 0 ? search : search.withFewHits());
        spent += Client.millis(client.send(side, trial));
      }
    }
  }

  private Trial trial(Lab lab, Search search) {
    String words = search.newWords(lab.queries);
    Trial trial = new Trial();
    additions.forEach(
        (side, addition) ->
            trial.ask(
                side,
                search.request(lab.queries, words).and(addition),
                readers.getOrDefault(side, Page::sections)));
    trial.corrected = corrected == null ? null : search.request(lab.queries, words).and(corrected);
    return trial;
  }

  private static Object sections(Object json) {
    Map<?, ?> sections = new HashMap<>((Map<?, ?>) json);
    sections.keySet().removeAll(List.of("responseHeader", "response"));
    if (sections.isEmpty()) {
      throw new IllegalStateException("the response has no facets");
    }
    return sections;
  }
}
