package lapidary.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The values of one field, drawn with probability 1/rank. Rank is unrelated to sort order. */
final class Vocabulary {
  private final List<String> byRank = new ArrayList<>();
  private final double[] cumulativeShare;

  Vocabulary(String prefix, int size) {
    cumulativeShare = new double[size];
    double total = 0;
    for (int i = 0; i < size; i++) {
      byRank.add(prefix + i);
      total += 1.0 / (i + 1);
      cumulativeShare[i] = total;
    }
    for (int i = 0; i < size; i++) {
      cumulativeShare[i] /= total;
    }
    Collections.shuffle(byRank, new Random(prefix.hashCode()));
  }

  int size() {
    return byRank.size();
  }

  /** The most frequent value has rank 1. */
  String ranked(int rank) {
    return byRank.get(rank - 1);
  }

  String draw(Random random) {
    int found = Arrays.binarySearch(cumulativeShare, random.nextDouble());
    return byRank.get(found < 0 ? -found - 1 : found);
  }

  List<String> drawDistinct(Random random, int count) {
    Set<String> values = new LinkedHashSet<>();
    while (values.size() < count) {
      values.add(draw(random));
    }
    return new ArrayList<>(values);
  }

  /** Returns random values that together get this share of the draws, to within a point. */
  List<String> withShare(Random random, double share) {
    List<Integer> ranks = IntStream.range(0, byRank.size()).boxed().collect(Collectors.toList());
    while (true) {
      Collections.shuffle(ranks, random);
      List<String> values = new ArrayList<>();
      double missing = share;
      for (int rank : ranks) {
        double own = cumulativeShare[rank] - (rank == 0 ? 0 : cumulativeShare[rank - 1]);
        if (own <= missing) {
          values.add(byRank.get(rank));
          missing -= own;
        }
      }
      if (missing < 0.01) {
        return values;
      }
    }
  }
}
