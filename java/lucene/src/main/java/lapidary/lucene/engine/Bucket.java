package lapidary.lucene.engine;

import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.util.BytesRef;

/**
 * A value with its count, and the buckets of the level below it. Rust's {@code reply} has the
 * format.
 */
public final class Bucket {
  static final int HAS_DETAILS = 2;
  static final int HAS_LISTING = 4;

  /** Null for the missing bucket, and for a facet's root. */
  public final BytesRef key;

  public final long count;

  /** 0 unless the shape has weights. */
  public final double weight;

  /** Whether the counts of the whole facet come from a sample. */
  public final boolean estimated;

  /** The missing bucket, if it was asked for, is the last. */
  public final List<Bucket> children;

  /** One for each of the shape's details, or none where the bucket has none. */
  public final List<DetailValue> details = new ArrayList<>(0);

  private Bucket(BytesRef key, WireReader in, Shape shape, boolean estimated) {
    this.key = key;
    this.estimated = estimated;
    count = in.number();
    weight = shape.weighted ? in.floating() : 0;
    long parts = in.number();
    if (parts == 0) {
      children = List.of();
      return;
    }
    in.skipLength();
    if ((parts & HAS_DETAILS) != 0) {
      in.size();
      shape.details.forEach(detail -> details.add(new DetailValue(detail, in)));
    }
    if ((parts & HAS_LISTING) != 0) {
      in.number();
      in.number();
    }
    int size = in.size();
    children = new ArrayList<>(size);
    for (int left = size; left > 0; left--) {
      children.add(new Bucket(in.optionalBytes(), in, shape, estimated));
    }
  }

  static Bucket decode(WireReader in, Shape shape) {
    boolean estimated = in.flag();
    return new Bucket(null, in, shape, estimated);
  }

  /** The number of buckets under this one, at any depth. */
  public long descendants() {
    long descendants = children.size();
    for (Bucket child : children) {
      descendants += child.descendants();
    }
    return descendants;
  }
}
