package lapidary.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import lapidary.harness.Params;

/** Draws kinds of requests on the records, and prints those on which Lapidary does worst. */
final class RandomDraws {
  private static final int DRAWS_PER_ROUND = 4;
  private static final int WARM_UP_MILLIS = 400;
  private static final int TIMED_REQUESTS = 5;
  private static final int SHOWN = 10;

  private static final List<String> TEXTS =
      List.of("format_s", "language_s", "author_s", "subject_ss", "genre_ss", "even_s", "work_s");
  private static final List<String> NUMBERS = List.of("year_i", "price", "timestamp_dt");
  private static final List<Integer> HITS = List.of(10, 100, 1_000);
  private static final List<Integer> PERCENTS = List.of(1, 10, 50, 100);

  private final Random random;

  private RandomDraws(int seed) {
    random = new Random(seed);
  }

  static Result measure(Lab lab, int megabytes) throws IOException {
    RandomDraws draws = new RandomDraws(megabytes);
    List<Map.Entry<String, Timings>> results = new ArrayList<>();
    try (SteadyState state = new SteadyState(lab, Records.INSTANCE, megabytes)) {
      for (int left = DRAWS_PER_ROUND * lab.settings.rounds; left > 0; left--) {
        results.add(draws.next(lab, state));
      }
    }
    results.sort(Comparator.comparingDouble(result -> -result.getValue().shareOfAllowance()));
    for (Map.Entry<String, Timings> result : results.subList(0, Math.min(SHOWN, results.size()))) {
      Timings timings = result.getValue();
      System.out.printf(
          Locale.ROOT,
          "%.2f of the allowance: %.1f ms against stock's %.1f; %s%n",
          timings.shareOfAllowance(),
          timings.median(Side.LAPIDARY),
          timings.median(Side.STOCK),
          result.getKey());
    }
    return Result.atMost(
        results.get(0).getValue().shareOfAllowance(),
        1,
        "x",
        "the worst of " + results.size() + ", against " + Timings.ALLOWANCE);
  }

  private Map.Entry<String, Timings> next(Lab lab, SteadyState state) {
    Params facets = facets();
    String first = facets.entries().get(0).getKey();
    String section =
        Map.of("facet", "facet_counts", "stats", "stats", "json.facet", "facets").get(first);
    boolean isFew = random.nextBoolean();
    int size = any(isFew ? HITS : PERCENTS);
    boolean commits = random.nextInt(3) == 0;
    Supplier<Trial> trials =
        () ->
            SteadyState.trial(
                isFew ? lab.queries.hits(Records.INSTANCE, size) : lab.queries.percent(size),
                facets,
                section);
    String name = size + (isFew ? " hits" : "%") + (commits ? " after a commit: " : ": ") + facets;
    return Map.entry(name, state.time(trials, commits, WARM_UP_MILLIS, TIMED_REQUESTS));
  }

  private Params facets() {
    String field = any(random.nextInt(4) == 0 ? NUMBERS : TEXTS);
    Params classic = Params.of("facet", true);
    switch (random.nextInt(6)) {
      case 0:
        return Params.of("stats", true, "stats.field", any(NUMBERS));
      case 1:
        return Params.of("json.facet", "{top:{type:terms,field:" + field + "}}");
      case 2:
        return classic.add("facet.pivot", "format_s," + field).add("facet.limit", 3);
      case 3:
        return classic.add("facet.field", any(TEXTS)).add("facet.contains", "77");
      default:
        return classic.add("facet.field", field).add("facet.mincount", random.nextInt(2));
    }
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
