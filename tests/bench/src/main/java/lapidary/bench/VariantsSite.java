package lapidary.bench;

import java.util.LinkedHashMap;
import java.util.Map;
import lapidary.harness.Json;
import lapidary.harness.Params;

/** A shop that collapses variants, and counts works. */
final class VariantsSite extends Site {
  VariantsSite() {
    super("variants", TopicalRecords.INSTANCE, "format_s", "language_s", "genre_ss", "store_ss");
  }

  @Override
  Params search(Step step) {
    return ShopSite.flatSearch(step, fields).add("fq", "{!collapse tag=collapse field=work_s}");
  }

  @Override
  String otherOrder() {
    return "price asc";
  }

  @Override
  Params facets(Step step) {
    return ShopSite.fieldFacets(fields).add("facet.per", "work_s");
  }

  @Override
  Params stockFacets(Step step) {
    Map<String, Object> facets = new LinkedHashMap<>();
    for (String field : fields) {
      facets.put(
          field, byParents(field, "unique(work_s)", Map.of("excludeTags", "collapse," + field)));
    }
    return Params.of("json.facet", Json.write(facets));
  }

  /** A refined JSON facet with the top values by a function, which it calls {@code parents}. */
  static Map<String, Object> byParents(String field, String function, Map<String, Object> domain) {
    return Map.of(
        "type",
        "terms",
        "field",
        field,
        "limit",
        ROWS,
        "refine",
        true,
        "sort",
        "parents desc",
        "domain",
        domain,
        "facet",
        Map.of("parents", function));
  }

  @Override
  Map<String, Object> read(Object json) {
    return Map.of("fields", Answers.facetFields(json));
  }

  @Override
  Map<String, Object> readStock(Object json) {
    return Map.of("fields", Answers.parents(json, fields));
  }
}
