package lapidary.demo;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import lapidary.harness.Params;

/** A tick box for each of a field's commonest values. */
final class ValueAisle extends Aisle {
  static final int LIMIT = 16;

  ValueAisle(String field, boolean onChildren) {
    super(field, onChildren);
  }

  @Override
  Map<String, Object> description() {
    return Map.of("kind", "values", "limit", LIMIT, "numeric", Survey.isNumeric(field()));
  }

  /** The term parser takes all that follows its brace as one value, commas and quotes too. */
  @Override
  String query(String choice) {
    return "{!term f=" + quotedField() + "}" + choice;
  }

  @Override
  Params facet(String key) {
    String options = " facet.limit=" + LIMIT + " facet.mincount=1}";
    return Params.of(prefix() + "field", "{!key=" + key + " ex=" + key + options + field());
  }

  @Override
  Map<String, Object> stockFacet(String measure) {
    return Map.of("type", "terms", "field", field(), "limit", LIMIT, "sort", measure + " desc");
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
