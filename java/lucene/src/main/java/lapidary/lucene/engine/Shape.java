package lapidary.lucene.engine;

import java.util.ArrayList;
import java.util.List;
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

  /** Adds a detail to each bucket below the root, or to the root of a pivot without levels. */
  public Shape with(DetailShape detail) {
    details.add(detail);
    return this;
  }

  boolean accepts(int level, byte[] key) {
    return levels.get(level).filter.test(new BytesRef(key));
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
