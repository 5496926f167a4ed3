package lapidary.lucene.engine.values;

import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import lapidary.lucene.engine.cache.NativeCache;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;

/**
 * What requests have spent on one field of one index for want of its columns, across commits.
 * Whoever reads it holds its monitor.
 */
final class LoadHistory {
  private static final int MOST_DOUBLINGS = 10;
  private static final int MOST_BYTES_FACTOR = 8;

  /** By directory, so that an index's histories go with it. */
  private static final Map<Object, Map<IndexField, LoadHistory>> BY_INDEX =
      Collections.synchronizedMap(new WeakHashMap<>());

  /** What was spent for want of one load, in nanoseconds. */
  static final class Spending {
    private double total;
    private double onReader;

    /** Loads in a row that ran out of memory, though they were expected to fit. */
    int failures;

    /** Whether it would pay for so many loads, with some more. */
    boolean wouldCover(double more, int loads, LoadCost load) {
      // Columns outlast commits and global ordinals do not, so only this reader pays for those.
      return total + more >= (loads << failures) * load.nanos()
          && onReader + more >= load.ordinalNanos;
    }

    private void add(double nanos, boolean restarts) {
      total = restarts ? 0 : total + nanos;
      onReader += nanos;
    }
  }

  final Spending field = new Spending();

  /** For the terms alone, which a stream needs. */
  final Spending terms = new Spending();

  /** Grows when a load evicts although it was expected to have room. */
  int bytesFactor = 1;

  /**
   * The cache's {@link NativeCache#now} when the spending began, or -1 before the first request.
   */
  long since = -1;

  private Object reader;

  /** Time spent reading hits on the latest reader, weighed against Solr's global ordinals. */
  private double readOnReader;

  private boolean hasFallenBack;

  static LoadHistory of(IndexReader reader, IndexField field) {
    Object index =
        reader instanceof DirectoryReader ? ((DirectoryReader) reader).directory() : reader;
    return BY_INDEX
        .computeIfAbsent(index, key -> new ConcurrentHashMap<>())
        .computeIfAbsent(field, key -> new LoadHistory());
  }

  synchronized void turnTo(IndexReader current) {
    IndexReader.CacheHelper helper = current.getReaderCacheHelper();
    if (helper == null || helper.getKey() != reader) {
      reader = helper == null ? null : helper.getKey();
      field.onReader = 0;
      terms.onReader = 0;
      readOnReader = 0;
      hasFallenBack = false;
    }
  }

  boolean isNew() {
    return since < 0;
  }

  /** They are built once for a reader, and so count as paid for once reading has cost as much. */
  boolean fallbackHasOrdinals(Costs costs) {
    return hasFallenBack || readOnReader >= costs.fallbackOrdinals;
  }

  synchronized void note(Strategy choice, Costs costs, long now) {
    since = isNew() || choice.restarts ? now : since;
    field.add(choice.spent, choice.restarts);
    terms.add(choice.spentOnTerms, choice.way == Strategy.Way.STREAM);
    readOnReader += choice.way == Strategy.Way.READ_HITS ? costs.readingHits : 0;
    hasFallenBack |= choice.way == Strategy.Way.FALLBACK;
  }

  /** Replaces the estimate from {@link #note} with the time that the fallback really took. */
  synchronized void noteFallback(Strategy choice, long nanos) {
    if (!choice.restarts) {
      field.add(Math.min(nanos, choice.mostSpent) - choice.spent, false);
    }
  }

  /** So that the next request goes on with a load that was stopped, or never started. */
  synchronized void resume(LoadCost load) {
    field.add(load.nanos(), false);
  }

  synchronized void noteLoaded(long now, boolean tookMoreRoom) {
    since = now;
    bytesFactor = Math.min(tookMoreRoom ? 2 * bytesFactor : bytesFactor, MOST_BYTES_FACTOR);
  }

  synchronized void noteAttempt(Spending spending, boolean hasFailed) {
    spending.failures = hasFailed ? Math.min(spending.failures + 1, MOST_DOUBLINGS) : 0;
  }
}
