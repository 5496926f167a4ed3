package lapidary.lucene.engine;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.store.AlreadyClosedException;

/**
 * The native objects that outlive a request. Each belongs to a segment or an index reader, is
 * loaded once however many requests want it, and is freed when its owner closes or memory is short,
 * but never while it is in use.
 */
final class Residents {
  /** Builds the native object, and returns its handle. */
  interface Loader {
    long load(Resident resident) throws IOException;
  }

  /** Fields that are not volatile are guarded by the {@link Residents} monitor. */
  static final class Resident {
    private final IndexReader.CacheKey owner;
    private final Object key;
    private final ReentrantLock loading = new ReentrantLock();

    /** Residents that this one is made of, and keeps in use. */
    private final List<Resident> parts = new ArrayList<>();

    /** Something that users have worked out about the object, and share. */
    volatile Object memo;

    /**
     * How far a load got that was stopped. Only the thread that holds {@code loading} changes it.
     */
    volatile ColumnLoader.Progress unfinished;

    private volatile long handle;
    private int users;
    private long lastUse;
    private boolean retired;

    /** When a load last found the budget too small, or null. */
    private volatile Long refusedAt;

    private Resident(IndexReader.CacheKey owner, Object key) {
      this.owner = owner;
      this.key = key;
    }

    long handle() {
      return handle;
    }
  }

  private final Map<IndexReader.CacheKey, Map<Object, Resident>> byOwner = new HashMap<>();
  private long clock;

  /** Loading again at once would only evict other fields, and fail again. */
  private static final long REFUSAL_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final int WAIT_MILLIS = 10;

  final LongAdder columnLoads = new LongAdder();
  final LongAdder columnLoadNanos = new LongAdder();
  final LongAdder evictions = new LongAdder();

  /**
   * Returns the loaded resident, which needs one {@link #release}.
   *
   * @param owner null for a reader that cannot be cached on, whose residents last for one use
   */
  Resident acquire(IndexReader.CacheHelper owner, Object key, Session session, Loader loader)
      throws IOException {
    Resident resident = use(owner, key);
    boolean loaded = false;
    try {
      if (resident.handle == 0) {
        loadOnce(resident, session, loader);
      }
      loaded = true;
      return resident;
    } finally {
      if (!loaded) {
        release(resident);
      }
    }
  }

  private Resident use(IndexReader.CacheHelper owner, Object key) {
    boolean isNewOwner = false;
    Resident resident;
    synchronized (this) {
      if (owner == null) {
        resident = new Resident(null, key);
        resident.retired = true;
      } else {
        isNewOwner = !byOwner.containsKey(owner.getKey());
        resident =
            byOwner
                .computeIfAbsent(owner.getKey(), k -> new HashMap<>())
                .computeIfAbsent(key, k -> new Resident(owner.getKey(), key));
      }
      resident.users++;
      resident.lastUse = ++clock;
    }
    // Lucene holds a lock of its own while it calls listeners, so ours must not be held here.
    if (isNewOwner) {
      try {
        owner.addClosedListener(this::retireOwner);
      } catch (AlreadyClosedException e) {
        retireOwner(resident.owner);
        throw e;
      }
    }
    return resident;
  }

  private void loadOnce(Resident resident, Session session, Loader loader) throws IOException {
    try {
      while (!resident.loading.tryLock(WAIT_MILLIS, TimeUnit.MILLISECONDS)) {
        session.check();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new StoppedException("The thread was interrupted while it waited for a column.");
    }
    try {
      if (resident.refusedAt != null && System.nanoTime() - resident.refusedAt < REFUSAL_NANOS) {
        throw new OverBudgetException(
            "A field does not fit in native memory; raise the system property lapidary.memoryMB");
      }
      if (resident.handle == 0) {
        load(resident, loader);
      }
    } finally {
      if (resident.handle == 0) {
        releaseParts(resident);
      }
      resident.loading.unlock();
    }
  }

  private static void load(Resident resident, Loader loader) throws IOException {
    resident.refusedAt = null;
    try {
      resident.handle = loader.load(resident);
    } catch (OverBudgetException e) {
      resident.refusedAt = System.nanoTime();
      throw e;
    }
  }

  synchronized long count(Class<?> keyType) {
    return byOwner.values().stream()
        .flatMap(residents -> residents.values().stream())
        .filter(resident -> resident.handle != 0 && keyType.isInstance(resident.key))
        .count();
  }

  /** Hands the caller's use of {@code part} over to {@code whole}. */
  synchronized void addPart(Resident whole, Resident part) {
    whole.parts.add(part);
  }

  synchronized void release(Resident resident) {
    boolean isEmpty =
        resident.handle == 0 && resident.unfinished == null && resident.refusedAt == null;
    if (--resident.users == 0 && (resident.retired || isEmpty)) {
      retire(resident);
    }
  }

  /** Retires those of an owner's residents whose keys are outdated. */
  synchronized void retireIf(IndexReader.CacheHelper owner, Predicate<Object> isOutdated) {
    if (owner != null) {
      for (Resident resident :
          List.copyOf(byOwner.getOrDefault(owner.getKey(), Map.of()).values())) {
        if (isOutdated.test(resident.key)) {
          retire(resident);
        }
      }
    }
  }

  /** Frees the idle resident that was used longest ago, and tells whether there was one. */
  synchronized boolean evictOne() {
    Optional<Resident> oldest =
        byOwner.values().stream()
            .flatMap(residents -> residents.values().stream())
            .filter(
                resident ->
                    resident.users == 0 && (resident.handle != 0 || resident.unfinished != null))
            .min(Comparator.comparingLong(resident -> resident.lastUse));
    oldest.ifPresent(this::retire);
    evictions.add(oldest.isPresent() ? 1 : 0);
    return oldest.isPresent();
  }

  synchronized void retireAll() {
    List.copyOf(byOwner.keySet()).forEach(this::retireOwner);
  }

  private synchronized void retireOwner(IndexReader.CacheKey owner) {
    Map<Object, Resident> residents = byOwner.remove(owner);
    if (residents != null) {
      residents.values().forEach(this::retire);
    }
  }

  /** Hides the resident from later requests. Its last user frees it. */
  private void retire(Resident resident) {
    resident.retired = true;
    Map<Object, Resident> siblings = byOwner.get(resident.owner);
    if (siblings != null) {
      siblings.remove(resident.key, resident);
    }
    if (resident.users == 0 && resident.unfinished != null) {
      Native.free(resident.unfinished.builder);
      resident.unfinished = null;
    }
    if (resident.users == 0 && resident.handle != 0) {
      Native.free(resident.handle);
      resident.handle = 0;
      releaseParts(resident);
    }
  }

  private synchronized void releaseParts(Resident whole) {
    for (Resident part : whole.parts) {
      part.lastUse = Math.max(part.lastUse, whole.lastUse);
      release(part);
    }
    whole.parts.clear();
  }
}
