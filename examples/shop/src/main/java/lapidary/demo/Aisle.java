package lapidary.demo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashMap;
import java.util.Map;
import lapidary.harness.Params;

/** One group of choices on the shop page. Each kind has a renderer of its name in facets.js. */
abstract class Aisle {
  private final String field;
  private final boolean onChildren;

  Aisle(String field, boolean onChildren) {
    this.field = field;
    this.onChildren = onChildren;
  }

  final String field() {
    return field;
  }

  final boolean onChildren() {
    return onChildren;
  }

  /** What the page needs to draw the group: at least its {@code kind}. */
  abstract Map<String, Object> description();

  /** The query for the documents that have one choice. */
  abstract String query(String choice);

  /**
   * Asks Lapidary for the counts under {@code key}, without the filter tagged {@code key}. {@code
   * sought} is the text in the group's search box, if it has one.
   */
  abstract Params facet(String key, String sought);

  /** The same for the JSON Facet API, where {@code measure} names what counts the products. */
  abstract Map<String, Object> stockFacet(String measure, String sought);

  /** Products per choice, from Lapidary's {@code facet_counts}. */
  abstract Map<String, Long> counts(JsonNode facetCounts, String key);

  /** The choice that a bucket of the JSON Facet API stands for. */
  abstract String choice(JsonNode bucketValue);

  /** Whether the page needs the field's least and greatest value. */
  boolean hasSlider() {
    return false;
  }

  /** Adds to a product whatever stock Solr needs for this group. */
  void prepare(ObjectNode product) {}

  /** {@link #query} for stock Solr. */
  String stockQuery(String choice) {
    return query(choice);
  }

  /** Those of stock Solr's counts that Lapidary was asked for. */
  Map<String, Long> shownOf(Map<String, Long> stockCounts, String sought) {
    return stockCounts;
  }

  final String prefix() {
    return onChildren ? "child.facet." : "facet.";
  }

  /** Reads Solr's flat list of values and counts. */
  final Map<String, Long> pairs(JsonNode flat) {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (int i = 0; i < flat.size(); i += 2) {
      counts.put(choice(flat.get(i)), flat.get(i + 1).asLong());
    }
    return counts;
  }

  /** The field's name as the value of a local parameter. */
  final String quotedField() {
    return field.matches("\\w+") ? field : "'" + field.replaceAll("['\\\\]", "\\\\$0") + "'";
  }
}
