package lapidary.lucene.engine.session;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import lapidary.lucene.engine.NativeFaultException;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.StoppedException;
import lapidary.lucene.engine.cache.NativeCache;
import lapidary.lucene.engine.jni.Native;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.QueryTimeout;
import org.apache.lucene.util.IOConsumer;

/**
 * One request's use of the engine on one index reader. It owns the doc sets made through it, and
 * keeps the columns that it used from being freed until it is closed. It is for one thread.
 */
public final class Session implements AutoCloseable, NativeCache.User {
  private static final int HEAP_SHARES = 32;

  public final Engine engine;
  public final IndexReader reader;
  public final long scope;

  /** Whether a limit may stop it. */
  public final boolean hasDeadline;

  /**
   * Null unless the host has limits that go by what this thread spends, and so allow no helpers.
   */
  private final QueryTimeout limits;

  /** Null until it counts. */
  private volatile Turns.Turn turn;

  private final Set<Long> owned = new HashSet<>();
  private final List<NativeCache.Entry> used = new ArrayList<>();

  private final List<Runnable> lastTasks = new ArrayList<>();
  private final boolean holdsEngine;
  private boolean closed;

  /** A negative {@code nanosAllowed} sets no limit. */
  public Session(IndexReader reader, long nanosAllowed) {
    this(reader, nanosAllowed, null);
  }

  /** Also stops when the {@code limits} say so, which may be null. */
  public Session(IndexReader reader, long nanosAllowed, QueryTimeout limits) {
    this(Engine.acquire(), true, reader, nanosAllowed, limits);
  }

  private Session(
      Engine engine,
      boolean holdsEngine,
      IndexReader reader,
      long nanosAllowed,
      QueryTimeout limits) {
    this.limits = limits;
    this.reader = reader;
    this.hasDeadline = nanosAllowed >= 0 || limits != null;
    this.engine = engine;
    this.holdsEngine = holdsEngine;
    try {
      this.scope = openScope(nanosAllowed, limits);
    } catch (RuntimeException e) {
      releaseEngine();
      throw e;
    }
  }

  /** One that does not keep the engine running, which has to wait for it. */
  static Session within(Engine engine, IndexReader reader) {
    return new Session(engine, false, reader, -1, null);
  }

  private void releaseEngine() {
    if (holdsEngine) {
      engine.close();
    }
  }

  long openScope(long nanosAllowed, QueryTimeout limits) {
    int[] sizes = reader.leaves().stream().mapToInt(leaf -> leaf.reader().maxDoc()).toArray();
    return Native.openScope(engine.handle, 0, sizes, nanosAllowed, limits);
  }

  /**
   * Takes a turn beside other sessions, unless it has one, and keeps it until it is closed. Returns
   * false if that would mean waiting.
   */
  public boolean tryTurn() {
    turn = turn == null ? engine.turns.tryBegin() : turn;
    return turn != null;
  }

  /**
   * Waits for a turn, beside others or alone. It must have none, and should hold nothing, since
   * whoever counts meanwhile may need all of the budget. {@code check} may end the wait by
   * throwing.
   */
  public void awaitTurn(boolean alone, Runnable check) {
    turn =
        engine.turns.begin(
            alone,
            () -> {
              check();
              check.run();
            });
  }

  public boolean hasTurn() {
    return turn != null;
  }

  /** Whether others may have held some of the budget while it counted. */
  @Override
  public boolean hasShared() {
    return turn != null && turn.wasShared();
  }

  /** Runs tasks on this thread and on up to so many idle cores, and waits for all of them. */
  public void forEach(int tasks, int helpers, IOConsumer<Integer> task) throws IOException {
    engine.helpers.forEach(tasks, limits == null ? Math.min(helpers, tasks - 1) : 0, task);
  }

  /** Runs a task when the session closes, by when its reader may be closed too. */
  public void atEnd(Runnable task) {
    lastTasks.add(task);
  }

  /** Notes a hash, and tells whether it was noted not long ago. */
  public boolean wasSeen(long hash) {
    return Native.wasSeen(engine.handle, hash);
  }

  /** Throws a {@link StoppedException} if the session is out of time or cancelled. */
  @Override
  public void check() {
    Native.check(scope);
  }

  /**
   * Throws an {@link OverBudgetException} before one request takes a large part of the heap for
   * values on their way to native memory.
   */
  public void requireHeap(String what, long bytes) {
    if (bytes > Runtime.getRuntime().maxMemory() / HEAP_SHARES) {
      throw new OverBudgetException(what + " need " + bytes + " bytes of the heap; raise its size");
    }
  }

  /** Stops running and later work. Any thread may call it, at any time. */
  public synchronized void cancel() {
    if (!closed) {
      Native.cancel(scope);
    }
  }

  /** Makes native code panic, and so throws a {@link NativeFaultException}. */
  public void injectPanic() {
    Native.injectPanic(scope);
  }

  public <T> T withRoom(Supplier<T> call) {
    return engine.withRoom(call);
  }

  public void runWithRoom(Runnable call) {
    withRoom(
        () -> {
          call.run();
          return null;
        });
  }

  /** Makes a native object that lasts until {@link #free} or the end of the session. */
  public long own(LongSupplier call) {
    Long handle = withRoom(call::getAsLong);
    owned.add(handle);
    return handle;
  }

  public void free(long handle) {
    if (owned.remove(handle)) {
      Native.free(handle);
    }
  }

  /** Returns an object that is kept for as long as the reader is open. */
  public NativeCache.Entry cached(Object key, NativeCache.Loader loader) throws IOException {
    if (closed) {
      throw new IllegalStateException("The session is closed.");
    }
    NativeCache.Entry entry =
        engine.cache.acquire(reader.getReaderCacheHelper(), key, this, loader);
    used.add(entry);
    return entry;
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;

      owned.forEach(Native::free);
      owned.clear();
      used.forEach(engine.cache::release);
      Native.free(scope);
      if (turn != null) {
        turn.end();
      }
      lastTasks.forEach(Runnable::run);
      releaseEngine();
    }
  }
}
