package lapidary.model;

import java.util.Objects;

/** A value of a facet and its count. */
public final class Bucket {
  private final String label;
  private final int count;

  /** A null label stands for the documents without a value. */
  public Bucket(String label, int count) {
    this.label = label;
    this.count = count;
  }

  /** The value, or null for the missing bucket. */
  public String label() {
    return label;
  }

  /** The count. */
  public int count() {
    return count;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Bucket
        && Objects.equals(label, ((Bucket) other).label)
        && count == ((Bucket) other).count;
  }

  @Override
  public int hashCode() {
    return Objects.hash(label, count);
  }

  @Override
  public String toString() {
    return (label == null ? "(missing)" : label) + " " + count;
  }
}
