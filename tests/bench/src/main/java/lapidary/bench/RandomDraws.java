package lapidary.bench;

import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import lapidary.harness.Params;

/** Draws kinds of requests, and prints those on which Lapidary does worst. */
final class RandomDraws {
  private static final int DRAWS_PER_ROUND = 4;
  private static final int WARM_UP_MILLIS = 400;
  private static final int TIMED_REQUESTS = 5;
  private static final int SHOWN = 10;

  private static final List<String> TEXTS =
      List.of("format_s", "language_s", "author_s", "subject_ss", "genre_ss", "even_s", "work_s");
  private static final List<String> NUMBERS = List.of("year_i", "price", "timestamp_dt");
  private static final List<String> FEW_VALUES = List.of("format_s", "language_s", "year_i");
  private static final List<Facet> NOT_SOLRS =
      List.of(
          CatalogueFacets.THREE_FIELDS,
          CatalogueFacets.FEATURE,
          CatalogueFacets.SELLER,
          LibraryFacets.TREE);
  private static final List<Params> RANGES =
      List.of(
          Pages.range("year_i", 1950, 2030, 10),
          Pages.range("price", 0, 200, 20),
          Pages.range("timestamp_dt", "2010-01-01T00:00:00Z", "2020-01-01T00:00:00Z", "+1YEAR"),
          Params.of(
              "facet.interval",
              "price",
              "facet.interval.set",
              "[0,10)",
              "facet.interval.set",
              "[10,*]"));

  /** A draw that is too slow may not have settled yet, and is timed again after this long. */
  private static final int SECOND_WARM_UP_MILLIS = 3_000;

  private static final List<Integer> HITS = List.of(10, 100, 1_000);
  private static final List<Integer> PERCENTS = List.of(1, 10, 50, 100);

  private final Random random;
  private final Map<String, Timings> steady = new HashMap<>();
  private final Map<String, Timings> cold = new HashMap<>();

  private RandomDraws(int seed) {
    random = new Random(seed);
  }

  static Result measure(Lab lab, int megabytes) throws IOException {
    RandomDraws draws = new RandomDraws(megabytes);
    try (SteadyState state = new SteadyState(lab, Records.INSTANCE, megabytes)) {
      for (int left = DRAWS_PER_ROUND * lab.settings.rounds; left > 0; left--) {
        draws.next(lab, state);
      }
    }
    printWorst("first requests on a new core, timed once", draws.cold);
    return Result.atMost(
        printWorst("steady states", draws.steady),
        1,
        "x",
        "the worst of " + draws.steady.size() + " steady states, against " + Timings.ALLOWANCE);
  }

  /** Returns the greatest share of the allowance. */
  private static double printWorst(String title, Map<String, Timings> results) {
    System.out.println("The worst of " + results.size() + " " + title + ":");
    results.entrySet().stream()
        .sorted(Comparator.comparingDouble(result -> -result.getValue().shareOfAllowance()))
        .limit(SHOWN)
        .forEach(
            result ->
                System.out.printf(
                    Locale.ROOT,
                    "%.2f of the allowance: %.1f ms against stock's %.1f; %s%n",
                    result.getValue().shareOfAllowance(),
                    result.getValue().median(Side.LAPIDARY),
                    result.getValue().median(Side.STOCK),
                    result.getKey()));
    return results.values().stream().mapToDouble(Timings::shareOfAllowance).max().orElse(0);
  }

  private void next(Lab lab, SteadyState state) throws IOException {
    Facet facet = random.nextInt(5) == 0 ? any(NOT_SOLRS) : onRecords();
    state.turnTo(facet.corpus);
    boolean isFew = random.nextBoolean();
    int size = any(isFew ? HITS : PERCENTS);
    boolean commits = random.nextInt(3) == 0;
    Supplier<Trial> trials =
        () -> facet.on(isFew ? lab.queries.hits(facet.corpus, size) : lab.queries.percent(size));
    String hits = size + (isFew ? " hits" : "%");
    Timings timings = state.time(trials, commits, WARM_UP_MILLIS, TIMED_REQUESTS);
    if (timings.shareOfAllowance() > 1) {
      timings = state.time(trials, commits, SECOND_WARM_UP_MILLIS, 2 * TIMED_REQUESTS + 1);
    }
    steady.put(hits + (commits ? " after a commit: " : ": ") + facet.name, timings);
    if (random.nextInt(4) == 0) {
      cold.put(hits + ": " + facet.name, state.timeCold(trials.get()));
    }
  }

  private Facet onRecords() {
    Params facets = facets();
    String first = facets.entries().get(0).getKey();
    String section =
        Map.of("facet", "facet_counts", "stats", "stats", "json.facet", "facets").get(first);
    return new Facet(
        facets.toString(), Records.INSTANCE, query -> SteadyState.trial(query, facets, section));
  }

  private Params facets() {
    String field = any(random.nextInt(4) == 0 ? NUMBERS : TEXTS);
    Params classic = Params.of("facet", true);
    switch (random.nextInt(10)) {
      case 9:
        // Stock Solr keeps a bit for each work and bucket, and runs out of heap on many buckets.
        String few = FEW_VALUES.contains(field) ? field : "genre_ss";
        return Params.of(
            "json.facet", "{top:{type:terms,field:" + few + ",sort:x,facet:{x:'unique(work_s)'}}}");
      case 6:
        return classic.and(any(RANGES));
      case 7:
        return classic.add("facet.query", "year_i:[2020 TO *]", "price:[* TO 10]", "online_b:true");
      case 8:
        String function = any(List.of("sum(price)", "max(timestamp_dt)", "unique(author_s)"));
        return Params.of(
            "json.facet", "{top:{type:terms,field:" + field + ",facet:{x:'" + function + "'}}}");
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
