package lapidary.demo;

import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import lapidary.harness.Response;

/** The median times of Lapidary and stock Solr, which take turns at going first. */
final class Race {
  final double lapidaryMillis;
  final double stockMillis;

  /** Each function takes the round's number, from 1. The first {@code warmUps} are not timed. */
  Race(
      int warmUps,
      int rounds,
      IntConsumer before,
      IntFunction<Response> lapidary,
      IntFunction<Response> stock) {
    long[][] nanos = new long[2][rounds];
    for (int round = 1; round <= warmUps + rounds; round++) {
      before.accept(round);
      for (int side : new int[] {round % 2, 1 - round % 2}) {
        nanos[side][round % rounds] = (side == 0 ? lapidary : stock).apply(round).nanos();
      }
    }
    lapidaryMillis = medianMillis(nanos[0]);
    stockMillis = medianMillis(nanos[1]);
  }

  private static double medianMillis(long[] nanos) {
    Arrays.sort(nanos);
    return nanos[nanos.length / 2] / 1e6;
  }
}
