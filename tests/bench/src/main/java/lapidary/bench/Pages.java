package lapidary.bench;

import java.util.List;
import java.util.stream.Collectors;
import lapidary.harness.Params;

/** Whole pages on the records, as a front end sends them. */
final class Pages {
  static final Page DISCOVERY =
      new Page("discovery: seven fields", Params.of(), fields("store_ss"));

  /** No hit can be skipped, so the time beyond the bare search is all that the facets cost. */
  static final Page BY_YEAR =
      new Page("discovery, sorted by year", Params.of("sort", "year_i desc"), fields("store_ss"));

  static final Page RICH =
      new Page(
          "discovery with filters, queries, ranges and statistics",
          Params.of(
              "fq",
              "{!tag=store}-store_ss:" + Records.INSTANCE.stores.ranked(9),
              "fq",
              "year_i:[1950 TO *]"),
          fields("{!ex=store}store_ss")
              .add("facet.query", "price:[* TO 10]", "price:[100 TO *]", "year_i:[2020 TO *]")
              .and(range("year_i", 1950, 2030, 10))
              .and(range("price", 0, 200, 20))
              .and(Params.of("stats", true, "stats.field", "price")));

  static final Page EVEN =
      new Page(
          "`facet.field` on evenly spread values",
          Params.of(),
          Params.of("facet", true, "facet.field", "even_s", "facet.limit", 11));

  static final Page GENRES =
      json(
          "top 20 genres with avg, min and max",
          "{type:terms,field:genre_ss,limit:20,facet:{mean:'avg(price)',least:'min(price)',most:'max(price)'}}");

  static final Page AUTHORS =
      json(
          "authors sorted by sum",
          "{type:terms,field:author_s,sort:'total desc',facet:{total:'sum(price)'}}");

  static final Page MONTHS =
      json(
          "120 months, each with a sum and its top formats",
          "{type:range,field:timestamp_dt,start:'2010-01-01T00:00:00Z',end:'2020-01-01T00:00:00Z',gap:'+1MONTH',"
              + "facet:{total:'sum(price)',formats:{type:terms,field:format_s,limit:3}}}");

  static final Page LANGUAGES =
      json(
          "languages with `unique(author)`",
          "{type:terms,field:language_s,facet:{authors:'unique(author_s)'}}");

  static final Page THREE_DEEP =
      json(
          "terms three deep",
          "{type:terms,field:format_s,facet:{l:{type:terms,field:language_s,facet:{y:{type:terms,field:year_i}}}}}");

  private static final List<String> BY_WORK = List.of("format_s", "language_s", "genre_ss");

  static final Page GROUPED =
      new Page(
          "three fields with `group.facet` on work",
          Params.of("group", true, "group.field", "work_s"),
          threeFields().add("group.facet", true));

  static final Page UNIQUE =
      new Page("three fields by JSON `unique(work)`", Params.of(), uniqueWorks());

  static final Page PER_WORK =
      new Page(
              "three fields with `facet.per`, against JSON `unique(work)`",
              Params.of(),
              uniqueWorks())
          .asLapidarysOwn(
              threeFields().add("facet.per", "work_s"),
              json -> Answers.parents(json, BY_WORK),
              Answers::facetFields);

  private Pages() {}

  private static Params threeFields() {
    return Params.of("facet", true, "facet.limit", 11, "facet.mincount", 1)
        .add("facet.field", BY_WORK.toArray());
  }

  private static Params uniqueWorks() {
    String facet =
        "%1$s:{type:terms,field:%1$s,limit:11,sort:'parents"
            + " desc',facet:{parents:'unique(work_s)'}}";
    return Params.of(
        "json.facet",
        BY_WORK.stream()
            .map(field -> String.format(facet, field))
            .collect(Collectors.joining(",", "{", "}")));
  }

  private static Params fields(String store) {
    return Params.of("facet", true, "facet.limit", 11, "facet.mincount", 1)
        .add(
            "facet.field",
            "format_s",
            "language_s",
            "author_s",
            "subject_ss",
            store,
            "genre_ss",
            "online_b");
  }

  static Params range(String field, Object start, Object end, Object gap) {
    String option = "f." + field + ".facet.range.";
    return Params.of(
        "facet.range", field, option + "start", start, option + "end", end, option + "gap", gap);
  }

  private static Page json(String name, String facet) {
    return new Page("JSON: " + name, Params.of(), Params.of("json.facet", "{top:" + facet + "}"));
  }
}
