package lapidary.solr.json;

import java.io.IOException;
import java.util.Comparator;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.Sweep;
import lapidary.solr.facet.FacetField;
import lapidary.solr.host.PassOn;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.facet.AggValueSource;
import org.apache.solr.search.facet.RelatednessAgg;
import org.apache.solr.search.facet.UniqueBlockAgg;
import org.apache.solr.search.facet.UniqueBlockFieldAgg;
import org.apache.solr.search.facet.UniqueBlockQueryAgg;

/** A statistic of a bucket. */
abstract class Stat {
  /** A statistic of all the buckets of a terms facet, read from its tallies. */
  interface Column {
    Object value(Sweep.Row row);

    /** Ascending. */
    Comparator<Sweep.Row> order();

    void orderSweep();

    /** Null where Solr shows nothing. */
    Object ofAllBuckets(FacetField field, BytesRef prefix, boolean hasValues) throws IOException;
  }

  static Stat of(AggValueSource parsed, SolrQueryRequest request) {
    if (parsed.getClass() == RelatednessAgg.class) {
      return new RelatednessStat((RelatednessAgg) parsed);
    }
    boolean isUniqueBlock =
        parsed.getClass() == UniqueBlockQueryAgg.class
            || parsed.getClass() == UniqueBlockFieldAgg.class;
    PassOn.when(!isUniqueBlock, "the function " + parsed.name());
    return new UniqueBlockStat((UniqueBlockAgg) parsed, request);
  }

  /** Whether Solr would count it in the same pass as the buckets, where it can. */
  boolean canSweep() {
    return false;
  }

  /**
   * @param context the bucket around the facet
   * @param matches what the bucket's condition matches in the whole index
   */
  abstract Object ofBucket(Context context, Docs docs, Docs matches) throws IOException;

  /** Adds the tallies that it needs. {@code swept} tells how Solr would have computed it. */
  abstract Column addTo(Sweep sweep, Context context, Docs domain, boolean swept)
      throws IOException;
}
