package lapidary.lucene.engine.session;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import lapidary.lucene.engine.BusyException;
import lapidary.lucene.engine.StoppedException;

/**
 * Lets a session that found the budget taken have all of it. Sessions usually count side by side.
 * One that asks to be alone waits until those before it have left, and later ones wait behind it.
 *
 * <p>A read-write lock would not do: a session may be closed by another thread, and a waiter has to
 * look at its query's limits without losing its place.
 */
final class Turns {
  private static final int MOST_WAIT_SECONDS = 30;
  private static final int WAIT_MILLIS = 2;

  /** One session's place. */
  final class Turn {
    private final boolean isAlone;
    private long arrival;
    private boolean foundOthers;

    private Turn(boolean isAlone) {
      this.isAlone = isAlone;
    }

    /** Whether another session has counted at any time since this one began to. */
    boolean wasShared() {
      synchronized (Turns.this) {
        return foundOthers || arrivals != arrival;
      }
    }

    void end() {
      synchronized (Turns.this) {
        counting--;
        isTaken &= !isAlone;
        Turns.this.notifyAll();
      }
    }
  }

  private final Set<Turn> waiting = new LinkedHashSet<>();
  private int counting;
  private long arrivals;

  /** Whether the one session that counts has asked to be alone. */
  private boolean isTaken;

  /** A turn beside others, or null if that would mean waiting. */
  synchronized Turn tryBegin() {
    return isTaken || !waiting.isEmpty() ? null : admit(new Turn(false));
  }

  /** {@code check} throws once the waiter has to stop. */
  synchronized Turn begin(boolean alone, Runnable check) {
    Turn turn = new Turn(alone);
    long start = System.nanoTime();
    waiting.add(turn);
    try {
      while (waiting.iterator().next() != turn || (alone ? counting > 0 : isTaken)) {
        check.run();
        if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(MOST_WAIT_SECONDS)) {
          throw new BusyException(
              "Other requests have held the native memory for "
                  + MOST_WAIT_SECONDS
                  + " seconds. Try again, raise the system property lapidary.memoryMB");
        }
        wait(WAIT_MILLIS);
      }
      return admit(turn);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new StoppedException("The thread was interrupted while it waited for memory.");
    } finally {
      waiting.remove(turn);
      notifyAll();
    }
  }

  private Turn admit(Turn turn) {
    turn.foundOthers = counting++ > 0;
    turn.arrival = ++arrivals;
    isTaken = turn.isAlone;
    return turn;
  }
}
