package lapidary.model;

import java.util.function.Predicate;

/** A query in both forms: as Solr reads it and as the model applies it. */
public final class Condition implements Predicate<Doc> {
  /** Every parent. */
  public static final Condition PRODUCTS = has(Doc.TYPE, "product");

  /** Every child. */
  public static final Condition SKUS = has(Doc.TYPE, "sku");

  private final String query;
  private final Predicate<Doc> predicate;

  private Condition(String query, Predicate<Doc> predicate) {
    this.query = query;
    this.predicate = predicate;
  }

  /** The documents with a value in a field. */
  public static Condition has(String field, String value) {
    String quoted = value.replace("\\", "\\\\").replace("\"", "\\\"");
    return new Condition(field + ":\"" + quoted + "\"", doc -> doc.labels(field).contains(value));
  }

  /** The documents that meet both conditions. */
  public Condition also(Condition other) {
    return new Condition("+(" + query + ") +(" + other.query + ")", predicate.and(other));
  }

  /** The documents that meet this condition and not the other. */
  public Condition butNot(Condition other) {
    return new Condition("+(" + query + ") -(" + other.query + ")", predicate.and(other.negate()));
  }

  /** The condition in the syntax of Solr's standard query parser. */
  public String query() {
    return query;
  }

  @Override
  public boolean test(Doc doc) {
    return predicate.test(doc);
  }
}
