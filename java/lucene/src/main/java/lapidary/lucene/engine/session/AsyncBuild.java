package lapidary.lucene.engine.session;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongUnaryOperator;
import lapidary.lucene.engine.StoppedException;
import lapidary.lucene.engine.cache.NativeCache;
import lapidary.lucene.engine.jni.Native;
import org.apache.lucene.util.IOUtils;

/**
 * A native call that builds an entry of the cache and cannot be resumed. For a request with a
 * deadline it runs on a helper, so that it goes on when the request has to stop, and a later one
 * takes its result.
 */
public final class AsyncBuild implements NativeCache.Unfinished {
  private static final int WAIT_MILLIS = 2;

  private final CompletableFuture<Long> result;

  /** Zero once the call has ended. */
  private long scope;

  private AsyncBuild(Session session, LongUnaryOperator build) {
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
  public static long run(Session session, NativeCache.Entry entry, LongUnaryOperator build)
      throws IOException {
    if (entry.unfinished != null) {
      try {
        return await(session, entry);
      } catch (ExecutionException e) {
        // Nobody held its inputs or wanted its memory, so its failure says nothing about this try.
        return run(session, entry, build);
      }
    }
    if (!session.hasDeadline) {
      return session.withRoom(() -> build.applyAsLong(session.scope));
    }
    entry.unfinished = new AsyncBuild(session, build);
    try {
      return await(session, entry);
    } catch (ExecutionException e) {
      throw IOUtils.rethrowAlways(e.getCause());
    }
  }

  private static long await(Session session, NativeCache.Entry entry) throws ExecutionException {
    CompletableFuture<Long> result = ((AsyncBuild) entry.unfinished).result;
    while (true) {
      try {
        long handle = result.get(WAIT_MILLIS, TimeUnit.MILLISECONDS);
        entry.unfinished = null;
        return handle;
      } catch (ExecutionException e) {
        entry.unfinished = null;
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
