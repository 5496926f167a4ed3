package lapidary.lucene.engine.session;

import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Supplier;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.cache.NativeCache;
import lapidary.lucene.engine.cache.ReaderCache;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.jni.NativeLibrary;

/**
 * The native engine of this process: one memory budget, one pool of threads, and the loaded
 * columns. It runs from the first {@link #acquire} to the last {@link #close}.
 */
public final class Engine implements AutoCloseable {
  private static final long MB = 1 << 20;

  public static final int MOST_VICTIMS = 1 << 10;

  /** Results and their keys lie on the heap, of which this is a 128th by default. */
  private static final int RESULT_SHARES = 32;

  private static final int DOC_SET_SHARES = 8;

  private static Engine running;

  private volatile long bytesLeft = -1;
  public final long handle;
  public final long budgetBytes;
  public final NativeCache cache;

  /** Replies to facets. The host says what they are keyed by. */
  public final ReaderCache<Object> results;

  /** The handles of doc sets that the host keeps too, and would else copy for each request. */
  public final ReaderCache<Long> docSets;

  final Helpers helpers;

  final Turns turns = new Turns();
  public final BackgroundLoads background = new BackgroundLoads(this);
  private final LongAdder overBudget = new LongAdder();
  private final AtomicBoolean wasOverBudget = new AtomicBoolean();
  private volatile Consumer<String> firstShortage = cause -> {};
  private final long threads;
  private int users;

  private Engine() {
    long quarterHeap = Runtime.getRuntime().maxMemory() / 4 / MB;
    long memoryMb =
        setting("lapidary.memoryMB", Math.min(Math.max(quarterHeap, 1), 1L << 30), 1L << 30);
    threads = setting("lapidary.threads", Runtime.getRuntime().availableProcessors(), 4096);
    boolean vectors = isOn("lapidary.vectors");
    boolean hugePages = isOn("lapidary.hugePages");
    NativeLibrary.load();
    budgetBytes = memoryMb * MB;
    handle = Native.openEngine(budgetBytes, (int) threads, vectors, hugePages);
    helpers = new Helpers(handle, (int) threads);
    cache = new NativeCache(helpers);
    results = new ReaderCache<>(budgetBytes / RESULT_SHARES);
    docSets = new ReaderCache<>(budgetBytes / DOC_SET_SHARES);
  }

  /**
   * Returns the running engine, or starts one. Each call needs one {@link #close}.
   *
   * @throws IllegalStateException if the native library cannot be loaded
   */
  public static synchronized Engine acquire() {
    if (running == null) {
      running = new Engine();
    }
    running.users++;
    return running;
  }

  /** Why no private copy of the library could be loaded, or null if one was. */
  public String whyLibraryIsInPlace() {
    return NativeLibrary.whyInPlace();
  }

  /** The platform and the settings, as the rest of a sentence. */
  public String describe() {
    Usage usage = usage();
    return String.format(
        Locale.ROOT,
        "on %s, with vector instructions: %s, memory budget: %d MB, threads: %d",
        NativeLibrary.platform(),
        usage.vectors,
        usage.budgetBytes / MB,
        threads);
  }

  /** Makes the first native memory resident now, rather than during the first load. */
  public void preTouch() {
    Native.preTouch(handle);
  }

  public Usage usage() {
    return new Usage(Native.engineUsage(handle), this, overBudget.sum());
  }

  /**
   * Makes a native call, evicting idle entries of the cache for as long as the budget is in its
   * way.
   */
  <T> T withRoom(Supplier<T> call) {
    for (int victims = 1; ; victims = Math.min(2 * victims, MOST_VICTIMS)) {
      try {
        return call.get();
      } catch (OverBudgetException e) {
        if (!e.mayPass() || !evict(victims)) {
          throw e;
        }
      }
    }
  }

  /**
   * Frees what is cheapest to make again, or else up to so many fields, and tells whether any
   * memory came free.
   */
  public boolean evict(int most) {
    return docSets.shrink() || results.shrink() || cache.evict(most);
  }

  /** Starts some work on a helper if a core is idle, and else returns null. */
  public CompletableFuture<Void> tryInBackground(Runnable work) {
    Runnable core = helpers.tryHoldCore();
    return core == null ? null : helpers.start(work, core);
  }

  /** Counts work that had to be done another way for want of memory. */
  public void noteOverBudget(String cause) {
    overBudget.increment();
    if (!wasOverBudget.getAndSet(true)) {
      firstShortage.accept(cause);
    }
  }

  /** Names who is told why, the first time that memory is short. */
  public void onFirstShortage(Consumer<String> listener) {
    firstShortage = listener;
  }

  /** The native bytes that were still held after the last {@link #close}, or -1 before it. */
  public long bytesLeft() {
    return bytesLeft;
  }

  @Override
  public void close() {
    synchronized (Engine.class) {
      if (users == 0) {
        throw new IllegalStateException("The engine is closed already.");
      }
      if (--users == 0) {
        running = null;
        background.close();
        results.clear();
        docSets.clear();
        cache.retireAll();
        helpers.close();
        bytesLeft = Native.closeEngine(handle);
      }
    }
  }

  private static boolean isOn(String property) {
    String value = System.getProperty(property, "true");
    if (!Set.of("true", "false").contains(value)) {
      throw new IllegalStateException(
          "The system property " + property + " is '" + value + "'. Set it to true or false.");
    }
    return Boolean.parseBoolean(value);
  }

  private static long setting(String name, long fallback, long most) {
    String text = System.getProperty(name);
    if (text == null) {
      return fallback;
    }
    long value = text.trim().matches("[0-9]{1,18}") ? Long.parseLong(text.trim()) : 0;
    if (value < 1 || value > most) {
      throw new IllegalStateException(
          "The system property "
              + name
              + " is '"
              + text
              + "'. Set it to a whole number from 1 to "
              + most
              + ".");
    }
    return value;
  }
}
