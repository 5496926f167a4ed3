package lapidary.lucene.engine;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongUnaryOperator;
import org.apache.lucene.util.IOUtils;

/**
 * A native call that builds a resident and cannot be resumed. For a request with a deadline it runs
 * on a helper, so that it goes on when the request has to stop, and a later one takes its result.
 */
final class Errand implements Residents.Unfinished {
  private static final int WAIT_MILLIS = 2;

  private final CompletableFuture<Long> result;

  /** Zero once the call has ended. */
  private long scope;

  private Errand(Session session, LongUnaryOperator build) {
    Engine engine = session.engine;
    long own = session.openScope(-1, null);
    scope = own;
    result =
        CompletableFuture.supplyAsync(
            () -> {
              try {
                return engine.withRoom(() -> build.applyAsLong(own));
              } finally {
                endScope();
              }
            },
            engine.helpers);
  }

  /** Returns the handle that {@code build} makes within a scope. */
  static long run(Session session, Residents.Resident resident, LongUnaryOperator build)
      throws IOException {
    if (resident.unfinished != null) {
      try {
        return await(session, resident);
      } catch (ExecutionException e) {
        // Nobody held its inputs or wanted its memory, so its failure says nothing about this try.
        return run(session, resident, build);
      }
    }
    if (!session.hasDeadline) {
      return session.withRoom(() -> build.applyAsLong(session.scope));
    }
    resident.unfinished = new Errand(session, build);
    try {
      return await(session, resident);
    } catch (ExecutionException e) {
      throw IOUtils.rethrowAlways(e.getCause());
    }
  }

  private static long await(Session session, Residents.Resident resident)
      throws ExecutionException {
    CompletableFuture<Long> result = ((Errand) resident.unfinished).result;
    while (true) {
      try {
        long handle = result.get(WAIT_MILLIS, TimeUnit.MILLISECONDS);
        resident.unfinished = null;
        return handle;
      } catch (ExecutionException e) {
        resident.unfinished = null;
        throw e;
      } catch (TimeoutException e) {
        session.check();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new StoppedException("The thread was interrupted while it waited for a field.");
      }
    }
  }

  private synchronized void endScope() {
    Native.free(scope);
    scope = 0;
  }

  @Override
  public void discard() {
    synchronized (this) {
      if (scope != 0) {
        Native.cancel(scope);
      }
    }
    result.thenAccept(Native::free);
  }
}
