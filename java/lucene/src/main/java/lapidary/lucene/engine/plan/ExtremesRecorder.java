package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.Wire;
import lapidary.lucene.engine.Wire.RecordKind;
import lapidary.lucene.engine.jni.WireReader;
import org.apache.lucene.util.BytesRef;

/** A bucket's least and greatest key, in that order. Both are null where it has no value. */
public final class ExtremesRecorder extends Recorder<BytesRef[]> {
  public ExtremesRecorder() {
    super(RecordKind.EXTREMES);
  }

  /** A bucket without a value ranks below all others, or else above them. */
  public Order order(boolean byGreatest, boolean isNoneLowest, boolean descending) {
    return Order.by(
        this,
        (byGreatest ? Wire.BY_GREATEST : 0) | (isNoneLowest ? 0 : Wire.NONE_IS_HIGHEST),
        descending);
  }

  public void bind(Sources sources, FieldColumns field) {
    sources.bind(this, out -> out.flag(false).object(field));
  }

  /**
   * Its keys are those of doubles. As in Solr, a NaN makes the search for the greatest start anew.
   */
  public void bind(Sources sources, Formula function) {
    sources.bind(this, out -> function.write(out.flag(true)));
  }

  @Override
  BytesRef[] read(WireReader in) {
    return new BytesRef[] {in.optionalBytes(), in.optionalBytes()};
  }
}
