package lapidary.bench;

import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Holds two answers equal. Sums may differ by their order of addition. Stock Solr's percentiles are
 * estimates, so they are held close, and only in buckets large enough for an estimate to be.
 */
final class Comparison {
  private static final double ROUNDING = 1e-9;
  private static final double ESTIMATE = 0.05;
  private static final long LARGE_BUCKET = 1_000;

  private Comparison() {}

  static boolean areSame(Object expected, Object actual) {
    try {
      requireSame(expected, actual);
      return true;
    } catch (IllegalStateException different) {
      return false;
    }
  }

  static void requireSame(Object expected, Object actual) {
    compare("", expected, actual, 0);
  }

  private static void compare(String path, Object expected, Object actual, long bucketCount) {
    if (expected instanceof Map && actual instanceof Map) {
      Map<?, ?> left = (Map<?, ?>) expected;
      Map<?, ?> right = (Map<?, ?>) actual;
      compare(path + " (keys)", left.keySet(), right.keySet(), bucketCount);
      long count = left.get("count") instanceof Long ? (Long) left.get("count") : bucketCount;
      left.forEach((key, value) -> compare(path + "/" + key, value, right.get(key), count));
    } else if (expected instanceof List && actual instanceof List) {
      List<?> left = (List<?>) expected;
      List<?> right = (List<?>) actual;
      for (int i = 0; i < Math.min(left.size(), right.size()); i++) {
        compare(path + "/" + i, left.get(i), right.get(i), bucketCount);
      }
      compare(path + " (length)", left.size(), right.size(), bucketCount);
    } else if (!Objects.equals(expected, actual) && !close(path, expected, actual, bucketCount)) {
      throw new IllegalStateException(
          "answers differ at " + path + ": expected " + expected + ", Lapidary has " + actual);
    }
  }

  private static boolean close(String path, Object expected, Object actual, long bucketCount) {
    if (!(expected instanceof Double && actual instanceof Double)) {
      return false;
    }
    double error = Math.abs((Double) actual / (Double) expected - 1);
    if (path.contains("/percentiles/")) {
      return bucketCount < LARGE_BUCKET || error <= ESTIMATE;
    }
    return error <= ROUNDING;
  }
}
