package lapidary.lucene.engine;

import java.util.List;
import org.apache.lucene.util.BytesRef;

/** A facet's settings, apart from any index. */
public final class Shape {
  private final List<Level> levels;

  public Shape(List<Level> levels) {
    this.levels = levels;
  }

  boolean accepts(int level, byte[] key) {
    return levels.get(level).filter.test(new BytesRef(key));
  }

  byte[] encode() {
    WireWriter out = new WireWriter();
    return out.list(levels, level -> level.write(out)).finish();
  }
}
