package lapidary.lucene.engine;

/** What a field's sortable longs stand for, in the order of Rust's {@code NumberType}. */
public enum NumberType {
  INTEGER,
  FLOAT,
  DOUBLE
}
