package lapidary.demo;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import lapidary.harness.Params;

/** A tick box for each of a field's commonest values. */
final class ValueAisle extends Aisle {
  static final int LIMIT = 16;

  private final boolean hasSearchBox;

  ValueAisle(String field, boolean onChildren, int values) {
    super(field, onChildren);
    hasSearchBox = values > LIMIT && Survey.isString(field);
  }

  @Override
  Map<String, Object> description() {
    return Map.of(
        "kind",
        "values",
        "limit",
        LIMIT,
        "numeric",
        Survey.isNumeric(field()),
        "searchable",
        hasSearchBox);
  }

  /** The term parser takes all that follows its brace as one value, commas and quotes too. */
  @Override
  String query(String choice) {
    return "{!term f=" + quotedField() + "}" + choice;
  }

  @Override
  Params facet(String key, String sought) {
    String local = "{!key=" + key + " ex=" + key + " facet.limit=" + LIMIT + " facet.mincount=1";
    if (!searches(sought)) {
      return Params.of(prefix() + "field", local + "}" + field());
    }
    local += " facet.contains=$" + key + "_text facet.contains.ignoreCase=true}";
    return Params.of(prefix() + "field", local + field(), key + "_text", sought);
  }

  /** The JSON Facet API cannot search among values, so it lists them all. */
  @Override
  Map<String, Object> stockFacet(String measure, String sought) {
    return Map.of(
        "type",
        "terms",
        "field",
        field(),
        "limit",
        searches(sought) ? -1 : LIMIT,
        "sort",
        measure + " desc");
  }

  @Override
  Map<String, Long> shownOf(Map<String, Long> stockCounts, String sought) {
    Pattern wanted =
        Pattern.compile(
            searches(sought) ? sought : "",
            Pattern.LITERAL | Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    Map<String, Long> shown = new LinkedHashMap<>();
    stockCounts.keySet().stream()
        .filter(wanted.asPredicate())
        .limit(LIMIT)
        .forEach(value -> shown.put(value, stockCounts.get(value)));
    return shown;
  }

  private boolean searches(String sought) {
    return hasSearchBox && !sought.isEmpty();
  }

  @Override
  Map<String, Long> counts(JsonNode facetCounts, String key) {
    return pairs(facetCounts.required("facet_fields").required(key));
  }

  @Override
  String choice(JsonNode bucketValue) {
    return bucketValue.asText();
  }
}
