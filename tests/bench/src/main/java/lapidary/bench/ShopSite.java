package lapidary.bench;

import java.util.List;
import lapidary.harness.Params;

/** A shop of flat documents, with multi-select facets, price ranges and a slider. */
final class ShopSite extends Site {
  /** How all the shops search. Their handlers have an elevator. */
  static final Params SEARCH =
      Params.of("qf", "title_t^5 name_t^2 text_t", "mm", "100%", "pf", "title_t^10")
          .and(Params.of("boost", "log(sum(sales_i,10))", "timeAllowed", 10_000));

  ShopSite() {
    super(
        "shop",
        TopicalRecords.INSTANCE,
        "format_s",
        "language_s",
        "author_s",
        "genre_ss",
        "store_ss");
  }

  /** A tagged filter for each of some fields that has ticks. */
  static Object[] filters(Step step, List<String> fields) {
    return step.ticks.keySet().stream()
        .filter(fields::contains)
        .map(field -> "{!tag=" + field + "}" + step.anyTicked(field))
        .toArray();
  }

  static Object[] multiSelect(List<String> fields) {
    return fields.stream().map(field -> "{!ex=" + field + "}" + field).toArray();
  }

  static Params flatSearch(Step step, List<String> fields) {
    return SEARCH.add("q.alt", "*:*").add("fq", "stocked_b:true").add("fq", filters(step, fields));
  }

  static Params fieldFacets(List<String> fields) {
    return Params.of("facet", true, "facet.limit", ROWS, "facet.mincount", 1)
        .add("facet.field", multiSelect(fields));
  }

  @Override
  Params search(Step step) {
    return flatSearch(step, fields);
  }

  @Override
  String otherOrder() {
    return "price asc";
  }

  @Override
  Params facets(Step step) {
    return fieldFacets(fields)
        .and(Pages.range("price", 0, 200, 20))
        .and(Params.of("stats", true, "stats.field", "{!min=true max=true}price"));
  }
}
