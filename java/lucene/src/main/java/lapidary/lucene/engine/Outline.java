package lapidary.lucene.engine;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.lucene.util.BytesRef;

/**
 * What a coordinator tells a shard of a facet's shape: its levels, since Solr changes some options
 * on the way, and enough of the rest to see that both mean the same facet. Every version of the
 * protocol has this form.
 *
 * <pre>
 * outline = number level* depth:number weighted:flag max-buckets:number number record*
 * </pre>
 */
final class Outline {
  private Outline() {}

  static byte[] of(Shape shape) {
    WireWriter out = new WireWriter();
    out.list(shape.levels().collect(Collectors.toList()), level -> level.write(out, null));
    out.number(shape.depth()).flag(shape.weighted).number(shape.maxBuckets);
    return out.raw(records(shape)).finish();
  }

  /** Encodes the own shape with the outline's levels, and with the lower of the bucket limits. */
  static byte[] apply(byte[] outline, Shape own) {
    WireReader in = new WireReader(outline);
    List<Level> levels = own.levels().collect(Collectors.toList());
    expect(in.size() == levels.size());
    Map<Level, BytesRef> others = new IdentityHashMap<>();
    for (Level level : levels) {
      int start = in.position();
      expect(Level.skip(in) == (level.filter != null));
      others.put(level, new BytesRef(outline, start, in.position() - start));
    }
    in.size();
    expect(in.flag() == own.weighted);
    long limit = in.number();
    expect(
        records(own).equals(new BytesRef(outline, in.position(), outline.length - in.position())));
    return own.encode(
        others, Long.compareUnsigned(limit, own.maxBuckets) < 0 ? limit : own.maxBuckets);
  }

  private static BytesRef records(Shape shape) {
    List<Recorder<?>> recorders =
        shape.nodes.stream()
            .flatMap(node -> node.recorders.stream())
            .distinct()
            .collect(Collectors.toList());
    WireWriter out = new WireWriter();
    return new BytesRef(out.list(recorders, recorder -> recorder.writeOutline(out)).finish());
  }

  private static void expect(boolean agrees) {
    if (!agrees) {
      throw new IllegalArgumentException("it is about a facet with other levels or details");
    }
  }
}
