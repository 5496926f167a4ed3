package lapidary.bench;

import lapidary.harness.Params;

/** A discovery system, in which each tick narrows the hits. */
final class LibrarySite extends Site {
  LibrarySite() {
    super(
        "library",
        TopicalRecords.INSTANCE,
        "format_s",
        "language_s",
        "author_s",
        "subject_ss",
        "genre_ss",
        "store_ss");
  }

  @Override
  Params search(Step step) {
    Params search =
        Params.of("qf", "title_t^5 name_t^3 topic_t^2 text_t", "pf", "title_t^10 text_t", "ps", 2)
            .and(Params.of("mm", "2<-1 5<80%", "tie", 0.1, "q.alt", "*:*"))
            .and(Params.of("sort", "score desc,year_i desc", "enableElevation", false));
    for (String field : step.ticks.keySet()) {
      for (String value : step.ticked(field)) {
        search = search.add("fq", "{!term f=" + field + "}" + value);
      }
    }
    return search;
  }

  @Override
  String otherOrder() {
    return "year_i desc";
  }

  @Override
  Params facets(Step step) {
    return Params.of("facet", true, "facet.limit", 11, "facet.mincount", 1)
        .add("facet.field", fields.toArray())
        .add("facet.query", "year_i:[2020 TO *]", "year_i:[2000 TO *]", "online_b:true")
        .and(Params.of("stats", true, "stats.field", "year_i"));
  }
}
