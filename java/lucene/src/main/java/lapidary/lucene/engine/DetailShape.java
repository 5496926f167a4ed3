package lapidary.lucene.engine;

import java.util.List;

/** The settings of something that a bucket holds besides its count, apart from any index. */
public final class DetailShape {
  final int counts;

  /** Null unless the detail is statistics. */
  final List<Double> percentiles;

  private DetailShape(int counts, List<Double> percentiles) {
    this.counts = counts;
    this.percentiles = percentiles;
  }

  /** One count for a query, or one for each range. */
  public static DetailShape ofCounts(int counts) {
    return new DetailShape(counts, null);
  }

  public static DetailShape ofStats(List<Double> percentiles) {
    return new DetailShape(0, percentiles);
  }

  void write(WireWriter out) {
    if (percentiles == null) {
      out.flag(false).number(counts);
    } else {
      out.flag(true).list(percentiles, out::floating);
    }
  }
}
