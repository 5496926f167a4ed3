package lapidary.solr.search;

import lapidary.lucene.engine.values.Demand;
import lapidary.solr.request.CoordinatorParams;
import lapidary.solr.request.SolrFallback;
import org.apache.solr.common.params.EventParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.request.SolrQueryRequest;

/** Tells the engine how far a request lets it choose the way to a field's values. */
public final class Demands {
  private Demands() {}

  /**
   * @param solr what Solr's code would do in our place; none where its answer would differ
   */
  public static Demand of(SolrQueryRequest request, Demand.Fallback solr) {
    return insists(request) ? Demand.insistent() : Demand.withFallback(solr);
  }

  /** Whether the request is counted natively whatever that costs. */
  public static boolean insists(SolrQueryRequest request) {
    SolrParams params = request.getParams();
    boolean isWarming = params.get(EventParams.EVENT) != null && request.getHttpSolrCall() == null;
    return isWarming || CoordinatorParams.isNativeForced(params);
  }

  /** For a field that Solr would only search. Reading its values would uninvert it on the heap. */
  public static void spareUninverting(SolrQueryRequest request) {
    SolrFallback.when(!insists(request), "a field without docValues, which Solr only searches");
  }
}
