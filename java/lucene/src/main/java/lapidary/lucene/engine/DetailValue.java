package lapidary.lucene.engine;

import java.util.Arrays;

/** One detail of one bucket: either {@link #counts}, or the other fields. */
public final class DetailValue {
  public final long[] counts;

  /** The number of values. While it is 0, the extremes and the percentiles mean nothing. */
  public long count;

  public long missing;
  public double min;
  public double max;
  public double sum;
  public double sumOfSquares;
  public double[] percentiles;

  DetailValue(DetailShape shape, WireReader in) {
    counts = new long[shape.counts];
    Arrays.setAll(counts, index -> in.number());
    if (shape.percentiles != null) {
      count = in.number();
      missing = in.number();
      min = in.floating();
      max = in.floating();
      sum = in.floating();
      sumOfSquares = in.floating();
      percentiles = new double[shape.percentiles.size()];
      Arrays.setAll(percentiles, index -> count == 0 ? Double.NaN : in.floating());
    }
  }
}
