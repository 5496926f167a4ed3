package lapidary.lucene.engine;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.lucene.util.IOUtils;

/**
 * The Java threads that help with loading and freeing. They exist only while there is work, and are
 * never interrupted, which would close an index's files.
 */
final class Helpers implements Executor {
  private static final int IDLE_SECONDS = 5;

  interface Task {
    void run(int index) throws IOException;
  }

  private final ExecutorService threads =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          work -> {
            Thread thread = new Thread(null, work, "lapidary-loader", 0, false);
            thread.setDaemon(true);
            return thread;
          });

  /** False where all work has to be done by the requests' own threads. */
  final boolean exist;

  private final Semaphore idleCores;

  /** The count includes the thread that asks for help. */
  Helpers(int cores) {
    exist = cores > 1;
    idleCores = new Semaphore(cores - 1);
  }

  /** Runs tasks on this thread and on up to {@code helpers} others, and waits for all of them. */
  void forEach(int tasks, int helpers, Task task) throws IOException {
    AtomicInteger next = new AtomicInteger();
    AtomicReference<Throwable> failure = new AtomicReference<>();
    Supplier<Void> work =
        () -> {
          try {
            for (int index = next.getAndIncrement();
                index < tasks;
                index = next.getAndIncrement()) {
              task.run(index);
            }
          } catch (IOException | RuntimeException | Error e) {
            next.set(tasks);
            failure.compareAndSet(null, e);
          }
          return null;
        };
    List<CompletableFuture<Void>> started = new ArrayList<>();
    while (started.size() < helpers && idleCores.tryAcquire()) {
      started.add(
          CompletableFuture.supplyAsync(work, this)
              .whenComplete((done, thrown) -> idleCores.release()));
    }
    work.get();
    started.forEach(CompletableFuture::join);
    if (failure.get() != null) {
      throw IOUtils.rethrowAlways(failure.get());
    }
  }

  boolean hasIdleCore() {
    return idleCores.availablePermits() > 0;
  }

  /** Returns false, and does nothing, unless a core is idle. */
  boolean startIfIdle(Runnable work) {
    if (!idleCores.tryAcquire()) {
      return false;
    }
    execute(
        () -> {
          try {
            work.run();
          } finally {
            idleCores.release();
          }
        });
    return true;
  }

  /** Where the system has no thread to give, the caller does the work. */
  @Override
  public void execute(Runnable work) {
    try {
      threads.execute(work);
    } catch (OutOfMemoryError noThread) {
      work.run();
    }
  }

  /** Waits for running work, since that may hold native memory. */
  void close() {
    threads.shutdown();
    try {
      threads.awaitTermination(1, TimeUnit.MINUTES);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
