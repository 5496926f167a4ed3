package lapidary.lucene.engine;

import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.lucene.util.BytesRef;

/**
 * What a coordinator tells a shard of a facet's shape: its levels, since Solr changes some options
 * on the way, and enough of the rest to see that both mean the same facet.
 *
 * <pre>
 * outline = number level* weighted:flag max-buckets:number max-label-bytes:number number record*
 * </pre>
 */
final class Outline {
  private Outline() {}

  /** Takes a further limit on the bytes of labels, or a negative number. */
  static byte[] of(Shape shape, long mostBytes) {
    Map<Level, Node> chosen = new LinkedHashMap<>();
    shape.nodes.stream()
        .filter(Node::isCut)
        .forEach(node -> chosen.putIfAbsent(node.level, node.below.get(0)));
    WireWriter out = new WireWriter();
    out.list(List.copyOf(chosen.keySet()), level -> level.write(out, chosen.get(level)));
    out.flag(shape.weighted).number(shape.maxBuckets);
    out.number(Shape.lower(shape.maxLabelBytes, mostBytes));
    return out.raw(records(shape)).finish();
  }

  /** Encodes the own shape with the outline's levels, and with the lower limits. */
  static byte[] apply(byte[] outline, Shape own) {
    WireReader in = new WireReader(outline);
    List<Level> levels = own.levels().collect(Collectors.toList());
    expect(in.size() == levels.size());
    Map<Level, BytesRef> others = new IdentityHashMap<>();
    boolean filtersAlike = true;
    for (Level level : levels) {
      int start = in.position();
      filtersAlike &= level.follow(in);
      others.put(level, new BytesRef(outline, start, in.position() - start));
    }
    expect(in.flag() == own.weighted);
    long mostBuckets = in.number();
    long mostLabelBytes = in.number();
    expect(
        records(own).equals(new BytesRef(outline, in.position(), outline.length - in.position())));
    if (!filtersAlike) {
      throw new DeclinedException(
          "the shard's handler has a prefix or a filter on values of its own");
    }
    return own.encode(others, mostBuckets, mostLabelBytes);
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
