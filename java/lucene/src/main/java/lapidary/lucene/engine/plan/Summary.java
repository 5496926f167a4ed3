package lapidary.lucene.engine.plan;

import java.util.Arrays;
import lapidary.lucene.engine.jni.WireReader;

/** The record of a {@link SummaryRecorder}. Figures that nobody asked for may be 0. */
public final class Summary {
  /** The number of values. While it is 0, the extremes and the percentiles mean nothing. */
  public final long count;

  /** The number of documents without a value. */
  public final long missing;

  public final double min;
  public final double max;
  public final double sum;
  public final double sumOfSquares;
  public final double[] percentiles;

  Summary(WireReader in, int wantedPercentiles) {
    count = in.number();
    missing = in.number();
    min = in.floating();
    max = in.floating();
    sum = in.floating();
    sumOfSquares = in.floating();
    percentiles = new double[wantedPercentiles];
    Arrays.setAll(percentiles, index -> count == 0 ? Double.NaN : in.floating());
  }

  /** That of a sample, as Solr has it. */
  public double variance() {
    return count <= 1 ? 0 : (count * sumOfSquares - sum * sum) / (count * (count - 1.0));
  }
}
