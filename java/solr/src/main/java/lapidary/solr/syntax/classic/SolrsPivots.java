package lapidary.solr.syntax.classic;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.request.Warnings;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.PivotFacetProcessor;
import org.apache.solr.handler.component.ResponseBuilder;

/** Has Solr answer one pivot, so that it keeps its place among those that are counted natively. */
final class SolrsPivots {
  private SolrsPivots() {}

  /** {@code ours} is null unless the pivot could have been counted natively. */
  static Object answer(ResponseBuilder rb, FacetParam pivot, ClassicFacet ours, SolrFallback reason)
      throws IOException {
    List<NamedList<Object>> result =
        new PivotFacetProcessor(rb.req, rb.getResults().docSet, rb.req.getParams(), rb)
            .process(new String[] {pivot.text})
            .getVal(0);
    if (PivotDetails.namesPercentiles(pivot, rb)) {
      Warnings.ofEstimates(rb, pivot, reason);
    }
    if (ours != null && ours.fallback() != Demand.Fallback.NONE) {
      ours.charge(bucketsIn(result, (PivotFacet) ours), 0);
    }
    return result;
  }

  /** Charges their labels on the way. */
  private static long bucketsIn(List<?> level, PivotFacet ours) {
    long buckets = 0;
    for (Object item : level == null ? List.of() : level) {
      NamedList<?> bucket = (NamedList<?>) item;
      ours.chargeLabel(bucket.get("value"));
      buckets += 1 + bucketsIn((List<?>) bucket.get("pivot"), ours);
    }
    return buckets;
  }
}
