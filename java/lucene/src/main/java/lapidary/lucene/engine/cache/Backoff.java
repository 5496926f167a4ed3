package lapidary.lucene.engine.cache;

import java.util.concurrent.TimeUnit;

/**
 * A load that found the budget too small. It has evicted all that was idle, and trying again at
 * once would only repeat that.
 */
final class Backoff {
  private static final long FIRST_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long MOST_NANOS = TimeUnit.MINUTES.toNanos(5);

  private final long since;
  private final long nanos;

  /** Given an {@code earlier} one, it lasts twice as long as that, up to five minutes. */
  Backoff(long now, Backoff earlier) {
    since = now;
    nanos = earlier == null ? FIRST_NANOS : Math.min(2 * earlier.nanos, MOST_NANOS);
  }

  boolean holdsAt(long now) {
    return now - since < nanos;
  }
}
