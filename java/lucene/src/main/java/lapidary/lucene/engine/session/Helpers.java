package lapidary.lucene.engine.session;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import lapidary.lucene.engine.jni.Native;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IOUtils;

/**
 * The Java threads that help with loading and freeing. They exist only while there is work, and are
 * never interrupted, which would close an index's files.
 */
final class Helpers implements Executor {
  private static final int IDLE_SECONDS = 5;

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

  private final long engine;

  /** The count includes the thread that asks for help. */
  Helpers(long engine, int cores) {
    exist = cores > 1;
    this.engine = engine;
  }

  /** Runs tasks on this thread and on up to {@code helpers} others, and waits for all of them. */
  void forEach(int tasks, int helpers, IOConsumer<Integer> task) throws IOException {
    AtomicInteger next = new AtomicInteger();
    AtomicReference<Throwable> failure = new AtomicReference<>();
    Runnable work =
        () -> {
          try {
            for (int index = next.getAndIncrement();
                index < tasks;
                index = next.getAndIncrement()) {
              task.accept(index);
            }
          } catch (IOException | RuntimeException | Error e) {
            next.set(tasks);
            failure.compareAndSet(null, e);
          }
        };
    List<CompletableFuture<Void>> started = new ArrayList<>();
    for (Runnable core; started.size() < helpers && (core = tryHoldCore()) != null; ) {
      started.add(start(work, core));
    }
    work.run();
    started.forEach(CompletableFuture::join);
    if (failure.get() != null) {
      throw IOUtils.rethrowAlways(failure.get());
    }
  }

  /**
   * Takes a core from the count that the native workers go by too. Returns null unless one is idle,
   * and else what gives it back.
   */
  Runnable tryHoldCore() {
    long core = Native.tryHoldCore(engine);
    return core == 0 ? null : () -> Native.free(core);
  }

  /** Gives the core back when the work ends. */
  CompletableFuture<Void> start(Runnable work, Runnable core) {
    return CompletableFuture.runAsync(work, this).whenComplete((done, thrown) -> core.run());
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
