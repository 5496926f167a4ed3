package lapidary.solr.syntax.classic;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicLongArray;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.handler.component.RangeFacetRequest;
import org.apache.solr.search.SolrIndexSearcher;

/**
 * Solr keeps the matches of each range in its filter cache, and then intersects 64 documents at a
 * time. For a few ranges over very many hits, that beats a visit to each hit.
 */
final class CachedRanges {
  private static final double NANOS_PER_HIT = 2.5;
  private static final double NANOS_PER_WORD = 1.5;
  private static final double TRIFLE_NANOS = 1_000_000;

  /** About so many requests on one searcher save what Solr's searches for the ranges take. */
  private static final int REQUESTS = 32;

  /** The hash of some ranges beside their requests so far. A collision starts that count anew. */
  private static final AtomicLongArray SEEN = new AtomicLongArray(1024);

  private CachedRanges() {}

  /** Notes a request, and tells whether to leave it to Solr. */
  static boolean areFaster(SolrIndexSearcher searcher, RangeFacetRequest listed, int hits) {
    double words = (double) listed.getFacetRanges().size() * searcher.maxDoc() / Long.SIZE;
    if (NANOS_PER_HIT * hits < NANOS_PER_WORD * words + TRIFLE_NANOS
        || searcher.getFilterCache() == null
        || listed.getMethod() == FacetParams.FacetRangeMethod.DV
        || listed.isGroupFacet()) {
      return false;
    }
    int hash =
        Objects.hash(
            System.identityHashCode(searcher),
            listed.getSchemaField().getName(),
            listed.getStartObj(),
            listed.getEndObj(),
            listed.getGap());
    long first = (long) hash << Integer.SIZE;
    long seen =
        SEEN.updateAndGet(
            Math.floorMod(hash, SEEN.length()),
            last -> last >> Integer.SIZE == hash ? Math.min(last + 1, first + REQUESTS) : first);
    return seen == first + REQUESTS;
  }
}
