package lapidary.solr.plan;

import lapidary.lucene.engine.Demand;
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
    SolrParams params = request.getParams();
    boolean isWarming = params.get(EventParams.EVENT) != null && request.getHttpSolrCall() == null;
    return isWarming || ShardBrief.isNativeForced(params) ? Demand.INSISTENT : Demand.against(solr);
  }
}
