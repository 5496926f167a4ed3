package lapidary.lucene.engine.plan;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import lapidary.lucene.engine.Wire.RecordKind;
import lapidary.lucene.engine.jni.WireReader;
import lapidary.lucene.engine.jni.WireWriter;
import org.apache.lucene.util.BytesRef;

/** Every count of a field, copied to the heap, for callers that choose among values themselves. */
public final class AllCountsRecorder extends Recorder<int[]> {
  /** Negative where the counts go by key. */
  private final int limit;

  private AllCountsRecorder(int limit) {
    super(RecordKind.ALL_COUNTS);
    this.limit = limit;
  }

  /** Index 0 counts what has no value. The field's values follow in ascending order. */
  public static int[] byKey(FieldView view, Tally tally) {
    return new AllCountsRecorder(-1).take(view, tally);
  }

  /**
   * For a field of numbers, the count of each number from 0 to below {@code limit}.
   *
   * @throws IllegalArgumentException if any other number was counted
   */
  public static int[] byNumber(FieldView view, Tally tally, int limit) {
    return new AllCountsRecorder(limit).take(view, tally);
  }

  private int[] take(FieldView view, Tally tally) {
    Sources sources = new Sources(tally);
    sources.bind(this, out -> out.object(view));
    return Plan.answer(tally.docs.session, new Shape(new Node().record(this)), sources).get(this);
  }

  @Override
  void writeSettings(WireWriter out) {
    out.flag(limit >= 0);
    if (limit >= 0) {
      out.number(limit);
    }
  }

  @Override
  int[] read(WireReader in) {
    BytesRef packed = in.bytes();
    int[] counts = new int[packed.length / Integer.BYTES];
    ByteBuffer.wrap(packed.bytes, packed.offset, packed.length)
        .order(ByteOrder.LITTLE_ENDIAN)
        .asIntBuffer()
        .get(counts);
    return counts;
  }
}
