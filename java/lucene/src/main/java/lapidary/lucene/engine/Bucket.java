package lapidary.lucene.engine;

import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.util.BytesRef;

/** A value with its count, and the buckets of the level below it. */
public final class Bucket {
  /** Null for the missing bucket, and for a facet's root. */
  public final BytesRef key;

  public final long count;

  /** The missing bucket, if it was asked for, is the last. */
  public final List<Bucket> children = new ArrayList<>();

  private Bucket(BytesRef key, long count) {
    this.key = key;
    this.count = count;
  }

  static Bucket decode(byte[] reply) {
    WireReader in = new WireReader(reply);
    Bucket root = new Bucket(null, 0);
    for (int left = in.size(); left > 0; left--) {
      root.children.add(new Bucket(in.bytes(), in.number()));
    }
    if (in.flag()) {
      root.children.add(new Bucket(null, in.number()));
    }
    return root;
  }
}
