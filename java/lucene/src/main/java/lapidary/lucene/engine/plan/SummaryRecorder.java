package lapidary.lucene.engine.plan;

import java.util.List;
import lapidary.lucene.engine.Wire;
import lapidary.lucene.engine.Wire.NumberType;
import lapidary.lucene.engine.Wire.RecordKind;
import lapidary.lucene.engine.Wire.SummaryFigure;
import lapidary.lucene.engine.jni.WireReader;
import lapidary.lucene.engine.jni.WireWriter;

/** How many values a bucket has, and their sums, extremes and percentiles. */
public final class SummaryRecorder extends Recorder<Summary> {
  private final List<Double> percentiles;
  private int wanted;

  public SummaryRecorder(List<Double> percentiles) {
    super(RecordKind.SUMMARY);
    this.percentiles = percentiles;
  }

  /** All but the count and the missing documents take a field of numbers. */
  public SummaryRecorder want(SummaryFigure figure) {
    wanted |= needs(figure);
    return this;
  }

  private static int needs(SummaryFigure figure) {
    switch (figure) {
      case SUM:
        return Wire.SUMS;
      case SUM_OF_SQUARES:
        return Wire.SQUARES;
      case MEAN:
        return Wire.COUNTS | Wire.SUMS;
      case VARIANCE:
      case DEVIATION:
        return Wire.COUNTS | Wire.SUMS | Wire.SQUARES;
      default:
        return Wire.COUNTS;
    }
  }

  /**
   * With {@code sumsByValue} the sums run over the ascending values, and else over the documents.
   */
  public SummaryRecorder wantExtremes(boolean withSums, boolean sumsByValue) {
    wanted |=
        Wire.COUNTS
            | Wire.BOUNDS
            | (withSums ? Wire.SUMS | Wire.SQUARES : 0)
            | (sumsByValue ? Wire.BY_VALUE : 0);
    return this;
  }

  /** Equal for recorders whose records have the same figures. */
  public int wanted() {
    return wanted;
  }

  public Order order(SummaryFigure figure, boolean descending) {
    return Order.by(this, figure.ordinal(), descending);
  }

  public void bind(Sources sources, FieldColumns field, NumberType type) {
    sources.bind(this, out -> out.flag(false).object(field).tag(type).number(wanted));
  }

  public void bind(Sources sources, Formula function) {
    sources.bind(this, out -> function.write(out.flag(true)).number(wanted));
  }

  @Override
  void writeSettings(WireWriter out) {
    out.list(percentiles, out::floating);
  }

  @Override
  Summary read(WireReader in) {
    return new Summary(in, percentiles.size());
  }
}
