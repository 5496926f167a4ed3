package lapidary.lucene.engine;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import org.apache.lucene.util.BytesRef;

/** What makes the buckets of a level: a field's values, or ranges of them. */
public final class Cutter {
  private final Consumer<WireWriter> encoder;

  private Cutter(Consumer<WireWriter> encoder) {
    this.encoder = encoder;
  }

  public static Cutter byValue(FieldView view) {
    return new Cutter(out -> out.flag(false).number(view.handle));
  }

  /** The ranges may overlap. {@link #rangeIndex} tells which one a bucket stands for. */
  public static Cutter byRanges(FieldColumns columns, List<KeyRange> ranges) {
    WireWriter encoded = new WireWriter();
    BytesRef bytes = new BytesRef(encoded.list(ranges, range -> range.write(encoded)).finish());
    return new Cutter(out -> out.flag(true).number(columns.handle).bytes(bytes));
  }

  public static int rangeIndex(BytesRef key) {
    return ByteBuffer.wrap(key.bytes).getInt(key.offset);
  }

  void write(WireWriter out) {
    encoder.accept(out);
  }
}
