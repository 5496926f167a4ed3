package lapidary.lucene.engine;

import java.nio.ByteBuffer;
import java.util.List;
import org.apache.lucene.util.BytesRef;

/** What makes the buckets of a level: a field's values, or ranges of them. */
public final class Cutter {
  private final FieldView view;
  private final List<KeyRange> ranges;

  private Cutter(FieldView view, List<KeyRange> ranges) {
    this.view = view;
    this.ranges = ranges;
  }

  public static Cutter byValue(FieldView view) {
    return new Cutter(view, null);
  }

  /** The ranges may overlap. {@link #rangeIndex} tells which one a bucket stands for. */
  public static Cutter byRanges(FieldView view, List<KeyRange> ranges) {
    return new Cutter(view, ranges);
  }

  public static int rangeIndex(BytesRef key) {
    return ByteBuffer.wrap(key.bytes).getInt(key.offset);
  }

  void write(WireWriter out) {
    out.number(view.handle).flag(ranges != null);
    if (ranges != null) {
      WireWriter encoded = new WireWriter();
      out.bytes(new BytesRef(encoded.list(ranges, range -> range.write(encoded)).finish()));
    }
  }
}
