package lapidary.lucene;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.session.Engine;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.facet.FacetsConfig;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesFacetCounts;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesReaderState;
import org.apache.lucene.facet.taxonomy.FastTaxonomyFacetCounts;
import org.apache.lucene.facet.taxonomy.TaxonomyReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.util.IOSupplier;

/**
 * Counts facets in native code. Open one when the application starts and share it between threads:
 * a field is copied to native memory on its first use, and stays there until its segments close,
 * memory runs short, or the last engine of the process is closed.
 *
 * <p>The returned {@link Facets} hold nothing native, and outlive the engine. Like Lucene's own,
 * each is for one thread and needs its readers to be open.
 */
public final class FacetEngine implements AutoCloseable {
  private final Engine engine = Engine.acquire();
  private final AtomicBoolean closed = new AtomicBoolean();
  private final LongAdder overBudget = new LongAdder();

  private FacetEngine() {}

  /**
   * Loads the native library if need be. All engines of a process share one memory budget, one pool
   * of threads and the loaded fields.
   *
   * @return an engine for the caller to close
   * @throws IllegalStateException if the native library cannot be loaded
   */
  public static FacetEngine open() {
    return new FacetEngine();
  }

  /**
   * Counts as {@link SortedSetDocValuesFacetCounts} does.
   *
   * @param state the field, on the reader that was searched
   * @param hits the documents to count
   * @return the counts
   * @throws IOException if the index cannot be read
   */
  public Facets sortedSet(SortedSetDocValuesReaderState state, FacetsCollector hits)
      throws IOException {
    Facets facets = withinBudget(() -> SortedSetCounts.ofDocuments(state, new Hits(hits)));
    return facets != null ? facets : new SortedSetDocValuesFacetCounts(state, hits);
  }

  /**
   * Counts the default index field as {@link FastTaxonomyFacetCounts} does.
   *
   * @param taxonomy at least as new as the reader that was searched
   * @param config the one that the documents were indexed with
   * @param hits the documents to count
   * @return the counts
   * @throws IOException if an index cannot be read
   */
  public Facets taxonomy(TaxonomyReader taxonomy, FacetsConfig config, FacetsCollector hits)
      throws IOException {
    return taxonomy(FacetsConfig.DEFAULT_INDEX_FIELD_NAME, taxonomy, config, hits);
  }

  /**
   * Counts one index field as {@link FastTaxonomyFacetCounts} does.
   *
   * @param field a name given to {@link FacetsConfig#setIndexFieldName}
   * @param taxonomy at least as new as the reader that was searched
   * @param config the one that the documents were indexed with
   * @param hits the documents to count
   * @return the counts
   * @throws IOException if an index cannot be read
   */
  public Facets taxonomy(
      String field, TaxonomyReader taxonomy, FacetsConfig config, FacetsCollector hits)
      throws IOException {
    Facets facets =
        withinBudget(() -> TaxonomyCounts.count(field, taxonomy, config, new Hits(hits)));
    return facets != null ? facets : new FastTaxonomyFacetCounts(field, taxonomy, config, hits);
  }

  /**
   * Counts, for each value, the hits that have a live child with that value which matches the
   * join's child query. A flat dimension's own value is -1 unless it is multi-valued and requires a
   * dimension count, because one parent can be counted under several of its values.
   *
   * @param state the children's field, on the searcher's reader
   * @param searcher runs the child query
   * @param join the search's query, or a clause of it
   * @param parents the filter that {@code join} was made with, which it does not disclose
   * @param hits the parents that the search found; other documents are ignored
   * @return the counts
   * @throws IOException if the index cannot be read
   * @throws OverBudgetException if {@code lapidary.memoryMB} is too low, since Lucene has no such
   *     counting to take over
   */
  public Facets parents(
      SortedSetDocValuesReaderState state,
      IndexSearcher searcher,
      ToParentBlockJoinQuery join,
      BitSetProducer parents,
      FacetsCollector hits)
      throws IOException {
    ensureOpen();
    Hits children = new Hits(searcher.search(join.getChildQuery(), new BitSetCollectorManager()));
    return SortedSetCounts.ofParents(state, parents, new Hits(hits), children);
  }

  /**
   * Tells how often the memory budget was too low, so that Lucene's own classes did the counting.
   *
   * @return the number of such calls since this engine was opened
   */
  public long overBudgetCount() {
    return overBudget.sum();
  }

  /** With the last engine of the process, frees all native memory and threads once calls end. */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      engine.close();
    }
  }

  private Facets withinBudget(IOSupplier<Facets> counting) throws IOException {
    ensureOpen();
    try {
      return counting.get();
    } catch (OverBudgetException e) {
      overBudget.increment();
      return null;
    }
  }

  private void ensureOpen() {
    if (closed.get()) {
      throw new AlreadyClosedException("This FacetEngine is closed. Open another.");
    }
  }
}
