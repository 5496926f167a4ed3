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

  /** One field of one index. Whoever decides by it holds its monitor meanwhile. */
  static final class Account {
    private static final int MOST_DOUBLINGS = 10;
    private static final int MOST_BYTES_FACTOR = 8;

    /** The nanoseconds spent on other ways since {@link #since}. */
    private double rent;

    /** The part of that which was spent on the latest reader. */
    private double rentOnReader;

    /** The {@link Residents#now} at which the rent began, or -1 before the first request. */
    private long since = -1;

    /** The nanoseconds spent on reading hits of the latest reader, to spare the rival its join. */
    private double readOnReader;

    private boolean rivalKnowsReader;

    /** Loads in a row that ran out of memory, though the field was expected to fit. */
    private int failures;

    /** Grows when a load evicts although it was expected to have room. */
    private int bytesFactor = 1;

    private Object reader;
    private volatile Map<Object, FieldSize> sizes = Map.of();

    synchronized void turnTo(IndexReader current) {
      Object key = keyOf(current.getReaderCacheHelper());
      if (key != reader) {
        reader = key;
        rentOnReader = 0;
        readOnReader = 0;
        rivalKnowsReader = false;
      }
    }

    /** Tells whether this is the index's first request for the field. */
    synchronized boolean open(long now) {
      boolean isNew = since < 0;
      since = isNew ? now : since;
      return isNew;
    }

    /** Adds to the rent, and tells whether that now covers so many loads. */
    synchronized boolean pay(double nanos, Costs costs, int loads) {
      rent += nanos;
      rentOnReader += nanos;
      // Columns outlast commits and a view does not, so only this reader's rent counts for that.
      return rent >= (loads << failures) * costs.load() && rentOnReader >= costs.view;
    }

    /** Starts the rent anew, and returns when the last one began. */
    synchronized long settle(long now) {
      long began = since;
      rent = 0;
      since = now;
      return began;
    }

    synchronized void noteLoaded(long now, boolean tookMoreRoom) {
      failures = 0;
      since = now;
      bytesFactor = Math.min(tookMoreRoom ? 2 * bytesFactor : bytesFactor, MOST_BYTES_FACTOR);
    }

    synchronized void noteFailure() {
      failures = Math.min(failures + 1, MOST_DOUBLINGS);
    }

    synchronized void noteRivalCounted() {
      rivalKnowsReader = true;
    }

    synchronized void noteHitsRead(double nanos) {
      readOnReader += nanos;
    }

    synchronized boolean hasFailed() {
      return failures > 0;
    }

    /** Its join is made once for a reader, so that too is paid for by rent. */
    synchronized double costOfRival(Costs costs, Demand demand) {
      boolean isJoinPaid = rivalKnowsReader || readOnReader >= costs.ofRivalsJoin();
      return costs.ofRival(demand) + (isJoinPaid ? 0 : costs.ofRivalsJoin());
    }

    /** The most that a load would hold at one time. */
    synchronized double peakBytes(Costs costs) {
      return bytesFactor * (costs.missingBytes + costs.buildingBytes);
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

  /** See {@link Account#sizesIn}. */
  List<FieldSize> sizes(IndexReader reader, IndexField field) throws IOException {
    return account(reader, field).sizesIn(reader, field);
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
