package lapidary.lucene.engine.session;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * Work that is done once, by a helper or by the thread that wants its result, whichever is first.
 */
final class SideJob<T> {
  private final Supplier<T> work;
  private final AtomicBoolean isTaken = new AtomicBoolean();
  private final CompletableFuture<T> outcome = new CompletableFuture<>();

  SideJob(Supplier<T> work) {
    this.work = work;
  }

  void tryToRun() {
    if (isTaken.compareAndSet(false, true)) {
      try {
        outcome.complete(work.get());
      } catch (RuntimeException | Error e) {
        outcome.completeExceptionally(e);
      }
    }
  }

  /** Throws what the work has thrown. */
  T result() {
    tryToRun();
    try {
      return outcome.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error) {
        throw (Error) e.getCause();
      }
      throw (RuntimeException) e.getCause();
    }
  }

  /** Returns once the work is not running, and never will. */
  void abandon() {
    if (isTaken.getAndSet(true)) {
      outcome.exceptionally(failure -> null).join();
    } else {
      outcome.completeExceptionally(new IllegalStateException("the session is closed"));
    }
  }
}
