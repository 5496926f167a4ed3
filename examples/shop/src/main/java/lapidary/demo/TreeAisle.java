package lapidary.demo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import lapidary.harness.Params;

/**
 * A category tree over the products' paths. Stock Solr has no such facet, so each product gains a
 * field of all its ancestors, which that side counts in full and filters on.
 */
final class TreeAisle extends Aisle {
  static final String ANCESTORS = "shop_ancestors_ss";

  private static final int DEPTH = 3;
  private static final Pattern LABEL = Pattern.compile("(?:\\\\[\\\\/]|[^/])++");

  TreeAisle(String field) {
    super(field, false);
  }

  @Override
  void prepare(ObjectNode product) {
    JsonNode values = product.path(field());
    ArrayNode ancestors = product.putArray(ANCESTORS);
    for (JsonNode value : values.isArray() ? values : List.of(values)) {
      List<String> labels = labels(value.asText());
      for (int depth = 1; depth <= Math.min(DEPTH, labels.size()); depth++) {
        ancestors.add(String.join("/", labels.subList(0, depth)));
      }
    }
  }

  @Override
  Map<String, Object> description() {
    return Map.of("kind", "tree");
  }

  @Override
  String query(String choice) {
    return "{!tree f=" + quotedField() + "}" + choice;
  }

  @Override
  String stockQuery(String choice) {
    return "{!term f=" + ANCESTORS + "}" + choice;
  }

  @Override
  Params facet(String key, String sought) {
    String options = " facet.tree.depth=" + DEPTH + " facet.limit=" + ValueAisle.LIMIT + "}";
    return Params.of("facet.tree", "{!key=" + key + " ex=" + key + options + field());
  }

  @Override
  Map<String, Object> stockFacet(String measure, String sought) {
    return Map.of("type", "terms", "field", ANCESTORS, "limit", -1);
  }

  /** By path, each node before its children. */
  @Override
  Map<String, Long> counts(JsonNode facetCounts, String key) {
    Map<String, Long> counts = new LinkedHashMap<>();
    collect(facetCounts.required("facet_trees").required(key), counts);
    return counts;
  }

  /** Applies the limit per node. In the order of counts, a node comes before its children. */
  @Override
  Map<String, Long> shownOf(Map<String, Long> stockCounts, String sought) {
    Map<String, Long> shown = new LinkedHashMap<>();
    Map<String, Integer> children = new HashMap<>();
    stockCounts.forEach(
        (path, count) -> {
          List<String> labels = labels(path);
          String parent = String.join("/", labels.subList(0, labels.size() - 1));
          if ((parent.isEmpty() || shown.containsKey(parent))
              && children.merge(parent, 1, Integer::sum) <= ValueAisle.LIMIT) {
            shown.put(path, count);
          }
        });
    return shown;
  }

  @Override
  String choice(JsonNode bucketValue) {
    return bucketValue.asText();
  }

  private static void collect(JsonNode node, Map<String, Long> counts) {
    for (JsonNode child : node.path("children")) {
      counts.put(child.get("path").asText(), child.get("count").asLong());
      collect(child, counts);
    }
  }

  /** Escaped as they are in the paths of a response. */
  private static List<String> labels(String path) {
    return LABEL
        .matcher(path)
        .results()
        .map(label -> label.group().replaceAll("^ +| +$", "").replaceAll("\\\\([\\\\/])", "$1"))
        .filter(label -> !label.isEmpty())
        .map(label -> label.replaceAll("[\\\\/]", "\\\\$0"))
        .collect(Collectors.toList());
  }
}
