package lapidary.solr.shards;

import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.GroupParams;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.ShardRequest;

/**
 * Makes later requests for which a shard finds the very documents that it found for the top hits.
 */
final class Followups {
  private final ResponseBuilder rb;

  /**
   * A shard truncates groups in one way when it is given them, and in another when it finds them.
   */
  private final ModifiableSolrParams groups = new ModifiableSolrParams();

  /** What a collapse keeps can depend on scores, and so on the statistics of all shards. */
  private boolean sendsTermStats;

  Followups(ResponseBuilder rb) {
    this.rb = rb;
  }

  void follow(ShardRequest forTopHits) {
    sendsTermStats = (forTopHits.purpose & ShardRequest.PURPOSE_SET_TERM_STATS) != 0;
    forTopHits.params.stream()
        .filter(param -> param.getKey().startsWith(GroupParams.GROUP + "."))
        .forEach(param -> groups.set(param.getKey(), param.getValue()));
  }

  /** A request with these parameters, for no hits, no facets and no statistics. */
  ShardRequest next(SolrParams params) {
    ShardRequest request = new ShardRequest();
    request.params = new ModifiableSolrParams(params).set(CommonParams.ROWS, 0);
    request.params.remove(CommonParams.START);
    request.params.add(groups);
    if (groups.get(GroupParams.GROUP_DISTRIBUTED_SECOND) != null) {
      // Solr's second phase fails on a group.query in a flat format that has no row to collect.
      request.params.set(CommonParams.ROWS, 1);
    }
    request.params.set(FacetParams.FACET, false).set(StatsParams.STATS, false);
    Protocol.clearAll(request.params);
    if (sendsTermStats) {
      request.purpose = ShardRequest.PURPOSE_SET_TERM_STATS;
      rb.req.getSearcher().getStatsCache().sendGlobalStats(rb, request);
    }
    return request;
  }
}
