package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.FallbackException;
import lapidary.lucene.engine.jni.WireReader;
import lapidary.lucene.engine.jni.WireWriter;
import org.apache.lucene.util.BytesRef;

/**
 * What a coordinator tells a shard of a facet's shape: its levels, its limits, and enough of the
 * rest to see that both mean the same facet. It never reaches native code.
 */
final class Outline {
  private Outline() {}

  /** Takes a further limit on the bytes of labels, or a negative number. */
  static void write(WireWriter out, Shape shape, long mostBytes) {
    out.bytes(essentials(shape));
    shape.levels().forEach((level, chosen) -> level.write(out, chosen));
    out.number(shape.maxBuckets).number(lower(shape.maxLabelBytes, mostBytes));
  }

  /** Gives the shard's own shape the coordinator's levels, and the lower of both cores' limits. */
  static void adopt(WireReader in, Shape own) {
    if (!essentials(own).equals(new BytesRef(in.ownBytes()))) {
      throw new IllegalArgumentException("it is about a facet with other levels or details");
    }
    own.levels()
        .forEach(
            (level, chosen) -> {
              if (!level.adopt(in, chosen)) {
                throw new FallbackException(
                    "the shard's handler has a prefix or a filter on values of its own");
              }
            });
    own.maxBuckets = lower(own.maxBuckets, in.number());
    own.maxLabelBytes = lower(own.maxLabelBytes, in.number());
  }

  private static BytesRef essentials(Shape shape) {
    WireWriter out = new WireWriter().number(shape.levels().size()).flag(shape.weighted);
    shape.nodes.stream()
        .flatMap(node -> node.recorders.stream())
        .distinct()
        .forEach(recorder -> recorder.writeOutline(out));
    return new BytesRef(out.finish());
  }

  private static long lower(long limit, long other) {
    return Long.compareUnsigned(limit, other) < 0 ? limit : other;
  }
}
