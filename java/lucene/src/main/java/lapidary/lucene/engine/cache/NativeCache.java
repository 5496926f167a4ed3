package lapidary.lucene.engine.cache;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.StoppedException;
import lapidary.lucene.engine.jni.Native;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.store.AlreadyClosedException;

/**
 * The native objects that outlive a request. Each belongs to a segment or an index reader, is
 * loaded once however many requests want it, and is freed when its owner closes or memory is short,
 * but never while it is in use.
 *
 * <p>All requests of a node pass through this monitor, so nothing under it takes long: objects are
 * freed after it is left, and the next one to evict is known without a search.
 */
public final class NativeCache {
  /** Builds the native object, and returns its handle. */
  public interface Loader {
    long load(Entry entry) throws IOException;
  }

  /** The work that waits for a load. */
  public interface User {
    /** Throws once it has to stop. */
    void check();

    /** Whether others may have held some of the budget meanwhile. */
    boolean hasShared();
  }

  /** What a stopped load leaves for the next. */
  public interface Unfinished {
    void discard();
  }

  /** Fields that are not volatile are guarded by the {@link NativeCache} monitor. */
  public static final class Entry {
    private final IndexReader.CacheKey owner;
    private final Object key;
    private final long number;
    private final ReentrantLock loading = new ReentrantLock();

    /** Entries that this one is made of, and keeps in use. */
    private final List<Entry> parts = new ArrayList<>();

    /** Something that users have worked out about the object, and share. */
    public volatile Object memo;

    /**
     * How far a load got that was stopped. Only the thread that holds {@code loading} changes it.
     */
    public volatile Unfinished unfinished;

    /** Set by the loader: whether it counts among the {@link #columns}. */
    public volatile boolean isColumn;

    /** Set by the loader: whether each failure in a row doubles the wait for the next try. */
    public volatile boolean backsOffLonger;

    private volatile long handle;
    private int users;
    private long lastUse;
    private boolean retired;

    /** Null unless the last load found the budget too small. */
    private volatile Backoff backoff;

    private Entry(IndexReader.CacheKey owner, Object key, long number) {
      this.number = number;
      this.owner = owner;
      this.key = key;
    }

    public long handle() {
      return handle;
    }
  }

  private final Map<IndexReader.CacheKey, Map<Object, Entry>> byOwner = new HashMap<>();
  private final Executor background;
  private long clock;

  /** Those that hold memory and are not in use, longest unused first. */
  private final NavigableSet<Entry> idle =
      new TreeSet<>(
          Comparator.<Entry>comparingLong(entry -> entry.lastUse)
              .thenComparingLong(entry -> entry.number));

  /** What the holder of the monitor has to free once it has left it. */
  private final List<Runnable> toFree = new ArrayList<>();

  private int threadsFreeing;

  /** When something was last evicted, or null. */
  private volatile Long evictedAt;

  private static final long CROWDED_NANOS = TimeUnit.SECONDS.toNanos(10);

  private static final int WAIT_MILLIS = 10;

  public final LongAdder columns = new LongAdder();
  public final LongAdder directReads = new LongAdder();
  public final LongAdder columnLoads = new LongAdder();
  public final LongAdder columnLoadNanos = new LongAdder();
  public final LongAdder evictions = new LongAdder();

  /** {@code background} frees what a closed reader leaves. */
  public NativeCache(Executor background) {
    this.background = background;
  }

  /**
   * Returns the loaded entry, which needs one {@link #release}.
   *
   * @param owner null for a reader that cannot be cached on, whose entries last for one use
   */
  public Entry acquire(IndexReader.CacheHelper owner, Object key, User user, Loader loader)
      throws IOException {
    Entry entry = use(owner, key);
    boolean loaded = false;
    try {
      if (entry.handle == 0) {
        loadOnce(entry, user, loader);
      }
      loaded = true;
      return entry;
    } finally {
      if (!loaded) {
        release(entry);
      }
    }
  }

  private Entry use(IndexReader.CacheHelper owner, Object key) {
    boolean isNewOwner = false;
    Entry entry;
    synchronized (this) {
      if (owner == null) {
        entry = new Entry(null, key, ++clock);
        entry.retired = true;
      } else {
        isNewOwner = !byOwner.containsKey(owner.getKey());
        entry =
            byOwner
                .computeIfAbsent(owner.getKey(), k -> new HashMap<>())
                .computeIfAbsent(key, k -> new Entry(owner.getKey(), key, ++clock));
      }
      idle.remove(entry);
      entry.users++;
      entry.lastUse = ++clock;
    }
    // Lucene holds a lock of its own while it calls listeners, so ours must not be held here.
    if (isNewOwner) {
      try {
        owner.addClosedListener(this::retireOwner);
      } catch (AlreadyClosedException e) {
        retireOwner(entry.owner);
        throw e;
      }
    }
    return entry;
  }

  private void loadOnce(Entry entry, User user, Loader loader) throws IOException {
    try {
      while (!entry.loading.tryLock(WAIT_MILLIS, TimeUnit.MILLISECONDS)) {
        user.check();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new StoppedException("The thread was interrupted while it waited for a column.");
    }
    try {
      if (entry.backoff != null && entry.backoff.holdsAt(System.nanoTime())) {
        throw new OverBudgetException(
            "A field does not fit in native memory; raise the system property lapidary.memoryMB");
      }
      if (entry.handle == 0) {
        load(entry, user, loader);
      }
    } finally {
      if (entry.handle == 0) {
        change(() -> releaseParts(entry));
      }
      entry.loading.unlock();
    }
  }

  private void load(Entry entry, User user, Loader loader) throws IOException {

    Backoff earlier = entry.backsOffLonger ? entry.backoff : null;
    entry.backoff = null;
    try {
      entry.handle = loader.load(entry);
      columns.add(entry.isColumn ? 1 : 0);
    } catch (OverBudgetException e) {
      // A shortage that others have caused says nothing about the next try.
      entry.backoff = user.hasShared() ? earlier : new Backoff(System.nanoTime(), earlier);
      throw e;
    }
  }

  public synchronized boolean isLoaded(IndexReader.CacheHelper owner, Object key) {
    Entry entry = owner == null ? null : byOwner.getOrDefault(owner.getKey(), Map.of()).get(key);
    return entry != null && entry.handle != 0;
  }

  /** Whether any room that there is was made by evicting. */
  public boolean isCrowded() {
    Long last = evictedAt;
    return last != null && System.nanoTime() - last < CROWDED_NANOS;
  }

  /** A moment for {@link #wouldSpareUsedSince}. */
  public synchronized long now() {
    return clock;
  }

  /** Whether the next eviction would take nothing that was used since then. */
  public synchronized boolean wouldSpareUsedSince(long moment) {
    return idle.isEmpty() ? columns.sum() == 0 : idle.first().lastUse <= moment;
  }

  /** Like {@link #acquire}, for a part that stays in use for as long as {@code whole} is loaded. */
  public long acquirePart(
      Entry whole, IndexReader.CacheHelper owner, Object key, User user, Loader loader)
      throws IOException {
    Entry part = acquire(owner, key, user, loader);
    synchronized (this) {
      whole.parts.add(part);
    }
    return part.handle;
  }

  public void release(Entry entry) {
    change(() -> endUse(entry));
  }

  /** Retires those of an owner's entries whose keys are outdated. */
  public void retireIf(IndexReader.CacheHelper owner, Predicate<Object> isOutdated) {
    if (owner != null) {
      change(
          () ->
              List.copyOf(byOwner.getOrDefault(owner.getKey(), Map.of()).values()).stream()
                  .filter(entry -> isOutdated.test(entry.key))
                  .forEach(this::retire));
    }
  }

  /** Frees up to so many of the longest idle entries, and tells whether memory came free. */
  public boolean evict(int most) {
    return change(
            () -> {
              for (int left = most; left > 0 && !idle.isEmpty(); left--) {
                retire(idle.first());
                evictions.increment();
                evictedAt = System.nanoTime();
              }
            })
        || awaitOthersFreeing();
  }

  public void retireAll() {
    change(() -> List.copyOf(byOwner.keySet()).forEach(this::forget));
    awaitOthersFreeing();
  }

  /** Lucene calls this while it closes a reader, and should not have to wait for the freeing. */
  private void retireOwner(IndexReader.CacheKey owner) {
    List<Runnable> taken = unlink(() -> forget(owner));
    if (!taken.isEmpty()) {
      background.execute(() -> free(taken));
    }
  }

  /** Runs under the monitor, then frees what that has unlinked, and tells whether there was any. */
  private boolean change(Runnable underMonitor) {
    List<Runnable> taken = unlink(underMonitor);
    return !taken.isEmpty() && free(taken);
  }

  /** What it returns has to go to {@link #free}, unless that is nothing. */
  private synchronized List<Runnable> unlink(Runnable underMonitor) {
    underMonitor.run();
    List<Runnable> taken = toFree.isEmpty() ? List.of() : List.copyOf(toFree);
    toFree.clear();
    threadsFreeing += taken.isEmpty() ? 0 : 1;
    return taken;
  }

  private boolean free(List<Runnable> taken) {
    try {
      taken.forEach(Runnable::run);
      return true;
    } finally {
      synchronized (this) {
        threadsFreeing--;
        notifyAll();
      }
    }
  }

  public synchronized boolean awaitOthersFreeing() {
    boolean wasAny = threadsFreeing > 0;
    try {
      while (threadsFreeing > 0) {
        wait();
      }
      return wasAny;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void forget(IndexReader.CacheKey owner) {
    Map<Object, Entry> entries = byOwner.remove(owner);
    if (entries != null) {
      entries.values().forEach(this::retire);
    }
  }

  private void endUse(Entry entry) {
    if (--entry.users > 0) {
      return;
    }
    boolean holdsMemory = entry.handle != 0 || entry.unfinished != null;
    if (entry.retired || (!holdsMemory && entry.backoff == null)) {
      retire(entry);
    } else if (holdsMemory) {
      idle.add(entry);
    }
  }

  /** Hides the entry from later requests. Its last user frees it. */
  private void retire(Entry entry) {
    entry.retired = true;
    idle.remove(entry);
    Map<Object, Entry> siblings = byOwner.get(entry.owner);
    if (siblings != null) {
      siblings.remove(entry.key, entry);
    }
    if (entry.users == 0 && entry.unfinished != null) {
      toFree.add(entry.unfinished::discard);
      entry.unfinished = null;
    }
    if (entry.users == 0 && entry.handle != 0) {
      long handle = entry.handle;
      toFree.add(() -> Native.free(handle));
      columns.add(entry.isColumn ? -1 : 0);
      entry.handle = 0;
      releaseParts(entry);
    }
  }

  private void releaseParts(Entry whole) {
    for (Entry part : whole.parts) {
      part.lastUse = Math.max(part.lastUse, whole.lastUse);
      endUse(part);
    }
    whole.parts.clear();
  }
}
