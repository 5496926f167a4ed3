package lapidary.lucene.engine.cache;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.util.concurrent.TimeUnit;
import org.junit.Test;

/** How long a load that did not fit is not tried again. */
public class BackoffTest {
  @Test
  public void eachFailureInARowDoublesThePauseUpToFiveMinutes() {
    Backoff backoff = null;
    // The clock of System.nanoTime may wrap around.
    long now = Long.MAX_VALUE - 1;
    for (int seconds : new int[] {5, 10, 20, 40, 80, 160, 300, 300}) {
      backoff = new Backoff(now, backoff);
      now += TimeUnit.SECONDS.toNanos(seconds);
      assertTrue(backoff.holdsAt(now - 1));
      assertFalse(backoff.holdsAt(now));
    }
  }
}
