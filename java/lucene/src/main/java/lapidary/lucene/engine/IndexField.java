package lapidary.lucene.engine;

/** A field of the index, and how its DocValues are to be read. */
public final class IndexField {
  final String name;

  private IndexField(String name) {
    this.name = name;
  }

  /** Sorted or sorted-set values. A bucket's key is the term. */
  public static IndexField terms(String name) {
    return new IndexField(name);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof IndexField && name.equals(((IndexField) other).name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }
}
