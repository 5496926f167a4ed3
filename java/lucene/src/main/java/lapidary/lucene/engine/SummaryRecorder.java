package lapidary.lucene.engine;

import java.util.List;

/** How many values a bucket has, and their sums, extremes and percentiles. */
public final class SummaryRecorder extends Recorder<Summary> {
  private static final int COUNTS = 1;
  private static final int SUMS = 2;
  private static final int SQUARES = 4;
  private static final int BOUNDS = 8;
  private static final int BY_VALUE = 16;

  /** In the order of Rust's {@code Summary::figure}, each with what has to be noted for it. */
  public enum Figure {
    COUNT(COUNTS),
    MISSING(COUNTS),
    SUM(SUMS),
    SUM_OF_SQUARES(SQUARES),
    MEAN(COUNTS | SUMS),
    VARIANCE(COUNTS | SUMS | SQUARES),
    DEVIATION(COUNTS | SUMS | SQUARES),
    FIRST_PERCENTILE(COUNTS);

    private final int needs;

    Figure(int needs) {
      this.needs = needs;
    }
  }

  private final List<Double> percentiles;
  private int wanted;

  public SummaryRecorder(List<Double> percentiles) {
    super(Kind.SUMMARY);
    this.percentiles = percentiles;
  }

  /** All but the count and the missing documents take a field of numbers. */
  public SummaryRecorder want(Figure figure) {
    wanted |= figure.needs;
    return this;
  }

  /**
   * With {@code sumsByValue} the sums run over the ascending values, and else over the documents.
   */
  public SummaryRecorder wantAll(boolean sumsByValue) {
    wanted |= COUNTS | SUMS | SQUARES | BOUNDS | (sumsByValue ? BY_VALUE : 0);
    return this;
  }

  public Order order(Figure figure, boolean descending) {
    return Order.by(this, figure.ordinal(), descending);
  }

  public void bind(Sources sources, FieldColumns field, NumberType type) {
    sources.bind(this, out -> out.object(field.handle).number(type.ordinal()).number(wanted));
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
