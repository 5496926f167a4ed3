package lapidary.bench;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lapidary.harness.Response;

/** Reads parsed JSON responses into forms that can be compared across the sides. */
final class Answers {
  private static final ObjectMapper MAPPER =
      new ObjectMapper().enable(DeserializationFeature.USE_LONG_FOR_INTS);

  private Answers() {}

  /** Returns maps, lists, strings, longs and doubles. */
  static Object parse(Response response) {
    return MAPPER.convertValue(response.json(), Object.class);
  }

  static Object at(Object json, String... path) {
    Object node = json;
    for (String key : path) {
      node = ((Map<?, ?>) node).get(key);
      if (node == null) {
        throw new IllegalStateException("the response has no " + String.join(".", path));
      }
    }
    return node;
  }

  static Object facetFields(Object json) {
    return at(json, "facet_counts", "facet_fields");
  }

  static Object pivots(Object json) {
    return at(json, "facet_counts", "facet_pivot");
  }

  /** Reads JSON buckets with a function {@code parents} into the form of {@code facet_fields}. */
  static Map<String, Object> parents(Object json, List<String> fields) {
    return buckets(json, fields, "parents");
  }

  /** Solr leaves out the JSON facets of a search without hits. */
  static Map<String, Object> buckets(Object json, List<String> fields, String count) {
    Map<String, Object> facets = new LinkedHashMap<>();
    for (String field : fields) {
      List<Object> counts = new ArrayList<>();
      boolean isListed = ((Map<?, ?>) at(json, "facets")).containsKey(field);
      for (Object bucket : isListed ? (List<?>) at(json, "facets", field, "buckets") : List.of()) {
        counts.add(at(bucket, "val"));
        counts.add(at(bucket, count));
      }
      facets.put(field, counts);
    }
    return facets;
  }

  /** Builds the tree that {@code facet.tree} should give from the counts of all ancestors. */
  static Object treeOfAncestors(Object json, String field, int limit) {
    List<?> counts = (List<?>) at(facetFields(json), field);
    Map<String, List<Map<String, Object>>> byParent = new HashMap<>();
    for (int i = 0; i < counts.size(); i += 2) {
      String path = (String) counts.get(i);
      int slash = path.lastIndexOf('/');
      Map<String, Object> node = new HashMap<>();
      node.put("value", path.substring(slash + 1));
      node.put("path", path);
      node.put("count", counts.get(i + 1));
      String parent = path.substring(0, Math.max(slash, 0));
      byParent.computeIfAbsent(parent, unused -> new ArrayList<>()).add(node);
    }
    // Every document has a path, so the root counts all the hits.
    return Map.of(
        "count", at(json, "response", "numFound"), "children", children(byParent, "", limit));
  }

  private static List<Map<String, Object>> children(
      Map<String, List<Map<String, Object>>> byParent, String parent, int limit) {
    List<Map<String, Object>> nodes = new ArrayList<>(byParent.get(parent));
    nodes.sort(
        Comparator.comparing((Map<String, Object> node) -> -(Long) node.get("count"))
            .thenComparing(node -> (String) node.get("value")));
    List<Map<String, Object>> shown = nodes.subList(0, Math.min(limit, nodes.size()));
    for (Map<String, Object> node : shown) {
      String path = (String) node.get("path");
      if (byParent.containsKey(path)) {
        node.put("children", children(byParent, path, limit));
      }
    }
    return shown;
  }
}
