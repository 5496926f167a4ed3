package lapidary.solr.plan;

import lapidary.lucene.engine.Demand;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.ShardBrief;
import org.apache.solr.common.params.EventParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.request.SolrQueryRequest;

/** Tells the engine's admission rule what a request leaves it to choose. */
public final class Demands {
  private Demands() {}

  /**
   * @param solr what Solr's code would do in our place; none where its answer would differ
   */
  public static Demand of(SolrQueryRequest request, Demand.Rival solr) {
    return insists(request) ? Demand.insistent() : Demand.against(solr);
  }

  /** Whether the request is counted natively whatever that costs. */
  public static boolean insists(SolrQueryRequest request) {
    SolrParams params = request.getParams();
    boolean isWarming = params.get(EventParams.EVENT) != null && request.getHttpSolrCall() == null;
    return isWarming || ShardBrief.isNativeForced(params);
  }

  /** For a field that Solr would only search. Reading its values would uninvert it on the heap. */
  public static void spareUninverting(SolrQueryRequest request) {
    PassOn.when(!insists(request), "a field without docValues, which Solr only searches");
  }
}
