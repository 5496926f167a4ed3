package lapidary.lucene.engine.plan;

import java.util.List;
import lapidary.lucene.engine.Wire.RangeEnd;
import lapidary.lucene.engine.jni.WireWriter;
import org.apache.lucene.util.BytesRef;

/** The keys between two ends. A null end is open. */
public final class KeyRange {
  private final BytesRef lower;
  private final boolean includesLower;
  private final BytesRef upper;
  private final boolean includesUpper;

  public KeyRange(BytesRef lower, boolean includesLower, BytesRef upper, boolean includesUpper) {
    this.lower = lower;
    this.includesLower = includesLower;
    this.upper = upper;
    this.includesUpper = includesUpper;
  }

  /** Equal for equal ranges. */
  public static BytesRef encode(List<KeyRange> ranges) {
    WireWriter out = new WireWriter();
    return new BytesRef(out.list(ranges, range -> range.write(out)).finish());
  }

  private void write(WireWriter out) {
    writeEnd(out, lower, includesLower);
    writeEnd(out, upper, includesUpper);
  }

  private static void writeEnd(WireWriter out, BytesRef key, boolean included) {
    if (key == null) {
      out.tag(RangeEnd.OPEN);
    } else {
      out.tag(included ? RangeEnd.INCLUDED : RangeEnd.EXCLUDED).bytes(key);
    }
  }
}
