package lapidary.lucene.engine;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;

/** Remembers, across commits, what requests have spent on each field for want of its columns. */
final class Ledger {
  /** By directory, so that an index's accounts go with it. */
  private final Map<Object, Map<IndexField, Account>> byIndex = new WeakHashMap<>();

  /** One field of one index. Its fields are guarded by its monitor. */
  static final class Account {
    /** The nanoseconds spent on other ways since the last load, or since {@link #since}. */
    double rent;

    /** The part of that which was spent on the latest reader. */
    double rentOnReader;

    /** The {@link Residents#now} at which the rent began. */
    long since;

    boolean isNew = true;
    boolean rivalKnowsReader;

    /** Loads in a row that ran out of memory, though the field was expected to fit. */
    int failures;

    /** Grows when a load evicts although it was expected to have room. */
    int bytesFactor = 1;

    private Object reader;
    private volatile Map<Object, FieldSize> sizes = Map.of();

    void turnTo(IndexReader current) {
      Object key = keyOf(current.getReaderCacheHelper());
      if (key != reader) {
        reader = key;
        rentOnReader = 0;
        rivalKnowsReader = false;
      }
    }

    /** The field's size in each segment. It needs no monitor, and may uninvert the field. */
    List<FieldSize> sizesIn(IndexReader current, IndexField field) throws IOException {
      Map<Object, FieldSize> bySegment = new HashMap<>();
      List<FieldSize> inOrder = new ArrayList<>();
      for (LeafReaderContext leaf : current.leaves()) {
        Object segment = keyOf(leaf.reader().getCoreCacheHelper());
        FieldSize known = sizes.get(segment);
        inOrder.add(known == null ? FieldSize.of(leaf.reader(), field) : known);
        bySegment.put(segment, inOrder.get(leaf.ord));
      }
      sizes = bySegment;
      return inOrder;
    }

    private static Object keyOf(IndexReader.CacheHelper helper) {
      return helper == null ? new Object() : helper.getKey();
    }
  }

  Account account(IndexReader reader, IndexField field) {
    Object index =
        reader instanceof DirectoryReader ? ((DirectoryReader) reader).directory() : reader;
    Map<IndexField, Account> accounts;
    synchronized (byIndex) {
      accounts = byIndex.computeIfAbsent(index, key -> new ConcurrentHashMap<>());
    }
    return accounts.computeIfAbsent(field, key -> new Account());
  }
}
