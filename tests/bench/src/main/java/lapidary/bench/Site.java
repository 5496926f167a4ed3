package lapidary.bench;

import java.util.List;
import java.util.Map;
import lapidary.harness.Params;

/** A front end: the requests that it makes of a visitor's steps, and how it reads the answers. */
abstract class Site {
  static final int ROWS = 20;

  final String name;
  final Corpus corpus;

  /** Those whose values can be ticked. */
  final List<String> fields;

  Site(String name, Corpus corpus, String... fields) {
    this.name = name;
    this.corpus = corpus;
    this.fields = List.of(fields);
  }

  /** The search and its filters, as stock Solr takes them. */
  abstract Params search(Step step);

  /** The value of {@code sort} once the visitor has picked another order. */
  abstract String otherOrder();

  abstract Params facets(Step step);

  /** Where Lapidary has a shorter way to filter. */
  Params ownSearch(Step step) {
    return search(step);
  }

  /** Where stock Solr lacks what {@link #facets} asks for. */
  Params stockFacets(Step step) {
    return facets(step);
  }

  /** For one stock core, where the timed request's answer may be wrong. */
  Params exactFacets(Step step) {
    return stockFacets(step);
  }

  /** The facets of a parsed response, with the lists of {@link #fields} under {@code fields}. */
  Map<String, Object> read(Object json) {
    return Map.of(
        "fields",
        Answers.facetFields(json),
        "counts",
        Answers.at(json, "facet_counts"),
        "stats",
        Answers.at(json, "stats"));
  }

  Map<String, Object> readStock(Object json) {
    return read(json);
  }

  final Params request(Side side, Step step) {
    return side == Side.LAPIDARY
        ? page(ownSearch(step), step).and(facets(step))
        : page(search(step), step).and(side == Side.STOCK ? stockFacets(step) : Params.of());
  }

  private Params page(Params search, Step step) {
    Params page =
        search.and(
            Params.of(
                "echoParams",
                "none",
                "defType",
                "edismax",
                "fl",
                "id,score,sales_i",
                "rows",
                ROWS));
    page = step.words.isEmpty() ? page : page.add("q", step.words);
    page = step.kind == Step.Kind.PAGE ? page.add("start", ROWS) : page;
    return step.kind == Step.Kind.SORT ? page.set("sort", otherOrder()) : page;
  }

  final Params exactRequest(Step step) {
    return page(search(step), step).and(exactFacets(step));
  }
}
