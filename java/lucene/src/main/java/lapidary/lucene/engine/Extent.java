package lapidary.lucene.engine;

/** How many buckets a reply has below its root, and how deep they go. */
public final class Extent {
  private long buckets;
  private int depth;

  private Extent() {}

  public static Extent of(byte[] reply, Shape shape) {
    Extent extent = new Extent();
    WireReader in = new WireReader(reply);
    in.flag();
    extent.add(in, shape.weighted, 0);
    return extent;
  }

  public long buckets() {
    return buckets;
  }

  public int depth() {
    return depth;
  }

  private void add(WireReader in, boolean weighted, int level) {
    depth = Math.max(depth, level);
    in.number();
    if (weighted) {
      in.floating();
    }
    long parts = in.number();
    if (parts == 0) {
      return;
    }
    in.skipLength();
    if ((parts & Bucket.HAS_DETAILS) != 0) {
      in.bytes();
    }
    if ((parts & Bucket.HAS_LISTING) != 0) {
      in.number();
      in.number();
    }
    for (int left = in.size(); left > 0; left--) {
      buckets++;
      in.optionalBytes();
      add(in, weighted, level + 1);
    }
  }
}
