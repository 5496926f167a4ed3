package lapidary.lucene.engine.session;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import lapidary.lucene.engine.StoppedException;
import org.junit.Test;

public class TurnsTest {
  private final Turns turns = new Turns();

  @Test(timeout = 30_000)
  public void oneThatAsksToBeAloneFollowsThoseBeforeItAndHoldsBackTheRest() throws Exception {
    Turns.Turn first = turns.tryBegin();
    Turns.Turn second = turns.tryBegin();
    assertTrue(first.wasShared() && second.wasShared());
    Semaphore waits = new Semaphore(0);
    CompletableFuture<Turns.Turn> alone =
        CompletableFuture.supplyAsync(() -> turns.begin(true, waits::release));
    waits.acquire();
    assertNull(turns.tryBegin());
    first.end();
    waits.acquire(waits.availablePermits() + 2);
    assertFalse(alone.isDone());
    second.end();
    assertFalse(alone.get().wasShared());
    assertNull(turns.tryBegin());
    alone.get().end();
    assertNotNull(turns.tryBegin());
  }

  @Test
  public void aWaiterThatIsStoppedGivesUpItsPlace() {
    turns.tryBegin();
    Runnable stop =
        () -> {
          throw new StoppedException("out of time");
        };
    assertThrows(StoppedException.class, () -> turns.begin(true, stop));
    assertNotNull(turns.tryBegin());
  }
}
