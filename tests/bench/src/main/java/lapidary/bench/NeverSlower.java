package lapidary.bench;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import lapidary.harness.Params;

/** Requests for which loading whole fields would take far longer than Solr does. */
final class NeverSlower {
  private static final int WARM_UP_MILLIS = 3_000;
  private static final int FIELDS = 60;
  private static final int FIELDS_PER_REQUEST = 5;
  private static final Params FACET = Params.of("facet", true);

  private NeverSlower() {}

  static Result attributes(Lab lab) throws IOException {
    AtomicInteger next = new AtomicInteger();
    Supplier<Trial> trials =
        () -> {
          int first = next.getAndAdd(FIELDS_PER_REQUEST) % FIELDS;
          Params facets = FACET;
          for (int category = first; category < first + FIELDS_PER_REQUEST; category++) {
            facets = facets.add("facet.field", Attributes.field(category));
          }
          String query = lab.queries.twin("{!terms f=category_s v='" + first + "'}");
          return SteadyState.trial(query, facets, "facet_counts");
        };
    return measure(lab, Attributes.INSTANCE, 256, false, trials);
  }

  static Result extremes(Lab lab, int megabytes, boolean commits) throws IOException {
    Params stats = Params.of("stats", true, "stats.field", "{!min=true max=true}timestamp_dt");
    return measure(lab, Records.INSTANCE, megabytes, commits, () -> onFew(lab, stats, "stats"));
  }

  static Result pivot(Lab lab) throws IOException {
    Params pivot = FACET.add("facet.pivot", "format_s,timestamp_dt");
    return measure(
        lab,
        Records.INSTANCE,
        SteadyState.TIGHT_MB,
        false,
        () -> onFew(lab, pivot, "facet_counts"));
  }

  static Result contains(Lab lab) throws IOException {
    Params search =
        FACET
            .and(Params.of("facet.field", "author_s", "facet.contains", "OR 12345"))
            .add("facet.contains.ignoreCase", true);
    Trial trial = SteadyState.trial("*:*", search, "facet_counts");
    return measure(lab, Records.INSTANCE, SteadyState.AMPLE_MB, false, () -> trial);
  }

  /** Solr keeps each range's matches in its filter cache, and then only intersects bit sets. */
  static Result ranges(Lab lab, int percent) throws IOException {
    Params ranges =
        FACET
            .add("facet.range", "price")
            .and(Params.of("facet.range.start", 0, "facet.range.end", 200, "facet.range.gap", 20));
    return measure(
        lab,
        Records.INSTANCE,
        SteadyState.AMPLE_MB,
        false,
        () -> SteadyState.trial(lab.queries.percent(percent), ranges, "facet_counts"));
  }

  private static Trial onFew(Lab lab, Params facets, String section) {
    return SteadyState.trial(lab.queries.hundredHits(Records.INSTANCE), facets, section);
  }

  private static Result measure(
      Lab lab, Corpus corpus, int megabytes, boolean commits, Supplier<Trial> trials)
      throws IOException {
    try (SteadyState state = new SteadyState(lab, corpus, megabytes)) {
      return Result.notSlower(state.time(trials, commits, WARM_UP_MILLIS, lab.settings.rounds));
    }
  }
}
