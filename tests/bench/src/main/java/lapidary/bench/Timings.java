package lapidary.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The milliseconds that each side took, round by round. */
final class Timings {
  static final String ALLOWANCE = "1.3 × stock + 2 ms";

  private final Map<Side, List<Double>> millis = new HashMap<>();

  void add(Side side, double time) {
    millis.computeIfAbsent(side, unused -> new ArrayList<>()).add(time);
  }

  /** Above 1, Lapidary is slower than the {@link #ALLOWANCE} lets it be. */
  double shareOfAllowance() {
    return median(Side.LAPIDARY) / (1.3 * median(Side.STOCK) + 2);
  }

  double mean(Side side) {
    return Arrays.stream(sorted(side)).average().orElse(Result.NONE);
  }

  double percentile(Side side, int percent) {
    double[] sorted = sorted(side);
    return sorted.length == 0 ? Result.NONE : sorted[(sorted.length - 1) * percent / 100];
  }

  private double[] sorted(Side side) {
    return millis.getOrDefault(side, List.of()).stream()
        .mapToDouble(time -> time)
        .sorted()
        .toArray();
  }

  double median(Side side) {
    if (!millis.containsKey(side)) {
      return Result.NONE;
    }
    double[] sorted = sorted(side);
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
