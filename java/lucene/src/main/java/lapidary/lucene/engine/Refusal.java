package lapidary.lucene.engine;

import java.util.concurrent.TimeUnit;

/**
 * A load that found the budget too small. It has evicted all that was idle, and trying again at
 * once would only repeat that. Each failure in a row doubles the pause, up to five minutes.
 */
final class Refusal {
  private static final long FIRST_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long MOST_NANOS = TimeUnit.MINUTES.toNanos(5);

  private final long since;
  private final long nanos;

  /** {@code earlier} is the refusal before this one, or null. */
  Refusal(long now, Refusal earlier) {
    since = now;
    nanos = earlier == null ? FIRST_NANOS : Math.min(2 * earlier.nanos, MOST_NANOS);
  }

  boolean holdsAt(long now) {
    return now - since < nanos;
  }
}
