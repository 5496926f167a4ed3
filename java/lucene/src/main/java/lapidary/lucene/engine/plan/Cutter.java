package lapidary.lucene.engine.plan;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import lapidary.lucene.engine.jni.WireWriter;
import org.apache.lucene.util.BytesRef;

/** What makes the buckets of a level: a field's values, or ranges of them. */
public final class Cutter {
  private final Consumer<WireWriter> encoder;

  private Cutter(Consumer<WireWriter> encoder) {
    this.encoder = encoder;
  }

  public static Cutter byValue(FieldView view) {
    return new Cutter(out -> out.flag(false).object(view));
  }

  /** The ranges may overlap. {@link #index} tells which one a bucket stands for. */
  public static Cutter byRanges(FieldColumns columns, List<KeyRange> ranges) {
    return byRanges(columns, ranges, false);
  }

  /** Has a document in a bucket once for each of its distinct values in the range. */
  public static Cutter byEachValueIn(FieldColumns columns, List<KeyRange> ranges) {
    return byRanges(columns, ranges, true);
  }

  private static Cutter byRanges(FieldColumns columns, List<KeyRange> ranges, boolean perValue) {
    BytesRef bytes = KeyRange.encode(ranges);
    return new Cutter(out -> out.flag(true).object(columns).flag(perValue).bytes(bytes));
  }

  /** The key of the range, or the branch, with an index. */
  public static BytesRef key(int index) {
    return new BytesRef(ByteBuffer.allocate(Integer.BYTES).putInt(index).array());
  }

  public static int index(BytesRef key) {
    return ByteBuffer.wrap(key.bytes).getInt(key.offset);
  }

  void write(WireWriter out) {
    encoder.accept(out);
  }
}
