package lapidary.lucene.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.apache.lucene.util.BytesRef;

/** A facet's settings, apart from any index. */
public final class Shape {
  /** The most levels that the engine walks. */
  public static final int MAX_DEPTH = 101;

  /** Negative for no limit. */
  public long maxBuckets = -1;

  final boolean weighted;
  final List<DetailShape> details = new ArrayList<>();
  private final List<Level> levels;
  private final int depth;

  private Shape(List<Level> levels, int depth, boolean weighted) {
    this.levels = levels;
    this.depth = depth;
    this.weighted = weighted;
  }

  /** A field facet is a pivot of one level. */
  public static Shape ofPivot(List<Level> levels) {
    return new Shape(levels, levels.size(), false);
  }

  /** The one level applies to every node down to {@code depth} levels below the root. */
  public static Shape ofTree(Level level, int depth, boolean weighted) {
    return new Shape(List.of(level), depth, weighted);
  }

  /** Whether buckets have buckets under them. */
  public boolean isNested() {
    return depth > 1;
  }

  /** Whether any level has to give across shards what one core would. */
  public boolean isExact() {
    return levels.stream().anyMatch(level -> level.exact);
  }

  /** Adds a detail to each bucket below the root, or to the root of a pivot without levels. */
  public Shape with(DetailShape detail) {
    details.add(detail);
    return this;
  }

  /** Serves as a {@link KeyFilter}. */
  void judge(int level, byte[] keys, int[] ends, byte[] verdicts) {
    Predicate<BytesRef> filter = levels.get(level).filter;
    for (int i = 0, start = 0; i < ends.length; start = ends[i++]) {
      verdicts[i] = (byte) (filter.test(new BytesRef(keys, start, ends[i] - start)) ? 1 : 0);
    }
  }

  /** Returns another core's encoding of this facet, with the lower of the two bucket limits. */
  byte[] confine(byte[] other) {
    WireReader in = new WireReader(other);
    boolean agrees = in.size() == levels.size();
    for (int level = 0; agrees && level < levels.size(); level++) {
      agrees = Level.skip(in) == (levels.get(level).filter != null);
    }
    if (agrees) {
      in.size();
      agrees = in.flag() == weighted;
    }
    int limitStart = in.position();
    long limit = agrees ? in.number() : 0;
    WireWriter rest = new WireWriter();
    byte[] ownDetails = rest.list(details, detail -> detail.write(rest)).finish();
    if (!agrees
        || !Arrays.equals(other, in.position(), other.length, ownDetails, 0, ownDetails.length)) {
      throw new IllegalArgumentException("it is about a facet with other levels or details");
    }
    return new WireWriter()
        .raw(other, limitStart)
        .number(Long.compareUnsigned(limit, maxBuckets) < 0 ? limit : maxBuckets)
        .raw(ownDetails, ownDetails.length)
        .finish();
  }

  byte[] encode() {
    WireWriter out = new WireWriter();
    return out.list(levels, level -> level.write(out))
        .number(depth)
        .flag(weighted)
        .number(maxBuckets)
        .list(details, detail -> detail.write(out))
        .finish();
  }
}
