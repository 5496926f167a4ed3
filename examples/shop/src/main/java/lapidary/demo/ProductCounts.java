package lapidary.demo;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lapidary.harness.Json;
import lapidary.harness.Response;

/** JSON facets by which stock Solr ranks the values of some fields by their products. */
final class ProductCounts {
  private ProductCounts() {}

  static String facets(List<String> fields, Map<String, String> domain, String products) {
    Map<String, Object> facets = new LinkedHashMap<>();
    for (String field : fields) {
      facets.put(
          key(facets.size()),
          Map.of(
              "type",
              "terms",
              "field",
              field,
              "limit",
              Question.TOP,
              "sort",
              "products desc",
              "domain",
              domain,
              "facet",
              Map.of("products", products)));
    }
    return Json.write(facets);
  }

  static Map<String, Long> read(Response response, int field) {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (JsonNode bucket : response.json().path("facets").path(key(field)).path("buckets")) {
      counts.put(bucket.get("val").asText(), bucket.get("products").asLong());
    }
    counts.values().removeIf(count -> count == 0);
    return counts;
  }

  /** Not the field's name, which could be one that the JSON Facet API uses, such as "count". */
  private static String key(int field) {
    return "facet" + field;
  }
}
