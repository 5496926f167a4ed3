package lapidary.lucene;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import org.apache.lucene.facet.DrillSideways;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.facet.FacetsCollectorManager;
import org.apache.lucene.facet.FacetsConfig;
import org.apache.lucene.facet.MultiFacets;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesReaderState;
import org.apache.lucene.facet.taxonomy.TaxonomyReader;
import org.apache.lucene.search.IndexSearcher;

/** A {@link DrillSideways} that gathers bit sets and has a {@link FacetEngine} count them. */
public class NativeDrillSideways extends DrillSideways {
  private final FacetEngine engine;

  /**
   * Counts over a taxonomy index.
   *
   * @param engine does the counting
   * @param searcher runs the queries
   * @param config the one that the documents were indexed with
   * @param taxonomy at least as new as the searcher's reader
   * @param executor runs the sideways queries side by side; null for one pass on this thread
   */
  public NativeDrillSideways(
      FacetEngine engine,
      IndexSearcher searcher,
      FacetsConfig config,
      TaxonomyReader taxonomy,
      ExecutorService executor) {
    super(searcher, config, taxonomy, null, executor);
    this.engine = engine;
  }

  /**
   * Counts over sorted-set DocValues.
   *
   * @param engine does the counting
   * @param searcher runs the queries
   * @param config the one that the documents were indexed with
   * @param state the field, on the searcher's reader
   * @param executor runs the sideways queries side by side; null for one pass on this thread
   */
  public NativeDrillSideways(
      FacetEngine engine,
      IndexSearcher searcher,
      FacetsConfig config,
      SortedSetDocValuesReaderState state,
      ExecutorService executor) {
    super(searcher, config, null, state, executor);
    this.engine = engine;
  }

  @Override
  protected FacetsCollectorManager createDrillDownFacetsCollectorManager() {
    return new BitSetCollectorManager();
  }

  @Override
  protected FacetsCollectorManager createDrillSidewaysFacetsCollectorManager() {
    return new BitSetCollectorManager();
  }

  @Override
  protected Facets buildFacetsResult(
      FacetsCollector drillDowns, FacetsCollector[] drillSideways, String[] drillSidewaysDims)
      throws IOException {
    Facets others = drillDowns == null ? null : count(drillDowns);
    if (drillSideways == null || drillSideways.length == 0) {
      return others;
    }
    Map<String, Facets> byDim = new HashMap<>();
    for (int i = 0; i < drillSideways.length; i++) {
      byDim.put(drillSidewaysDims[i], count(drillSideways[i]));
    }
    return new MultiFacets(byDim, others);
  }

  private Facets count(FacetsCollector hits) throws IOException {
    return taxoReader == null
        ? engine.sortedSet(state, hits)
        : engine.taxonomy(taxoReader, config, hits);
  }
}
