package lapidary.lucene.engine.cache;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.jni.Native;
import org.apache.lucene.index.IndexReader;

/**
 * Small things that were worked out on an index reader, and that anyone can work out again. They
 * count toward the budget, have a share of it at most, and are the first to go when it is short.
 *
 * <p>Each entry has a native object that holds its part of the budget.
 */
public final class ReaderCache<V> {
  /** One entry may not push out more than this share of the others. */
  private static final int LEAST_ENTRIES = 8;

  private static final class Entry<V> {
    final V value;
    final long handle;
    final long bytes;

    Entry(V value, long handle, long bytes) {
      this.value = value;
      this.handle = handle;
      this.bytes = bytes;
    }
  }

  public final LongAdder hits = new LongAdder();
  public final LongAdder misses = new LongAdder();

  private final long capacity;

  /** By reader and key, longest unused first. */
  private final Map<Map.Entry<IndexReader.CacheKey, Object>, Entry<V>> entries =
      new LinkedHashMap<>(16, 0.75f, true);

  private final Set<IndexReader.CacheKey> readers = ConcurrentHashMap.newKeySet();
  private volatile long bytes;

  public ReaderCache(long capacity) {
    this.capacity = capacity;
  }

  public long bytes() {
    return bytes;
  }

  /** Whether an entry may be this large. */
  public boolean takes(long size) {
    return size <= capacity / LEAST_ENTRIES;
  }

  /** Null for none. The value's native object is not freed while {@code use} runs. */
  public <T> T get(IndexReader reader, Object key, Function<V, T> use) {
    IndexReader.CacheHelper owner = reader.getReaderCacheHelper();
    T found;
    synchronized (this) {
      Entry<V> entry = owner == null ? null : entries.get(Map.entry(owner.getKey(), key));
      found = entry == null ? null : use.apply(entry.value);
    }
    (found == null ? misses : hits).increment();
    return found;
  }

  /**
   * Does nothing for an entry that is too large, or for which the budget has no room.
   *
   * @param reader must stay open during the call
   * @param hold returns the native object, which the cache will free
   * @param value is given that object's handle
   */
  public void put(
      IndexReader reader, Object key, long size, LongSupplier hold, LongFunction<V> value) {
    IndexReader.CacheHelper owner = reader.getReaderCacheHelper();
    if (owner == null || !takes(size)) {
      return;
    }
    // Lucene holds a lock of its own while it calls listeners, so ours must not be held here.
    if (readers.add(owner.getKey())) {
      owner.addClosedListener(this::forget);
    }
    long handle;
    try {
      handle = hold.getAsLong();
    } catch (OverBudgetException noRoom) {
      return;
    }
    Entry<V> entry = new Entry<>(value.apply(handle), handle, size);
    synchronized (this) {
      bytes += size;
      free(entries.put(Map.entry(owner.getKey(), key), entry));
      shrinkTo(capacity);
    }
  }

  /** Drops the longer unused half, and tells whether there was anything. */
  public synchronized boolean shrink() {
    boolean wasAny = bytes > 0;
    shrinkTo(bytes / 2);
    return wasAny;
  }

  public synchronized void clear() {
    shrinkTo(0);
  }

  private void shrinkTo(long most) {
    for (Iterator<Entry<V>> oldest = entries.values().iterator(); bytes > most; oldest.remove()) {
      free(oldest.next());
    }
  }

  private synchronized void forget(IndexReader.CacheKey reader) {
    readers.remove(reader);
    entries
        .entrySet()
        .removeIf(
            entry -> {
              boolean isOwn = entry.getKey().getKey() == reader;
              free(isOwn ? entry.getValue() : null);
              return isOwn;
            });
  }

  private void free(Entry<V> entry) {
    if (entry != null) {
      bytes -= entry.bytes;
      Native.free(entry.handle);
    }
  }
}
