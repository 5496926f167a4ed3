package lapidary.solr.shards;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import lapidary.solr.compat.MovedApi;
import lapidary.solr.request.Requests;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.ShardRequest;
import org.apache.solr.response.SolrQueryResponse;

/**
 * The way back: gathers a request's facets anew, in Solr's own protocol. Solr's component runs on a
 * response builder of its own, so this can start however far the request has come.
 */
final class SolrsRounds {
  private final ResponseBuilder rb;
  private final SearchComponent owner;
  private final ResponseBuilder aside;
  private final Syntax syntax;
  private final SearchComponent solr;
  private final ShardRequest first;
  private final Set<ShardRequest> pending = Collections.newSetFromMap(new IdentityHashMap<>());

  /** Sends the first request. */
  SolrsRounds(
      ResponseBuilder rb,
      SearchComponent owner,
      Syntax syntax,
      Followups followups,
      SolrParams params)
      throws IOException {
    this.rb = rb;
    this.owner = owner;
    this.syntax = syntax;
    SolrQueryResponse response = new SolrQueryResponse();
    response.addResponseHeader(rb.rsp.getResponseHeader());
    aside = new ResponseBuilder(Requests.beside(rb.req, params), response, List.of());
    aside.shards = rb.shards;
    aside.slices = rb.slices;
    aside.outgoing = new ArrayList<>();
    MovedApi.setStage(aside, ResponseBuilder.STAGE_EXECUTE_QUERY);
    solr = syntax.solrsComponent(aside);
    first = followups.next(params);
    first.params.set(FacetParams.FACET, aside.doFacets).set(StatsParams.STATS, aside.doStats);
    // Solr plans its facets on the request for the hits, which the other components must not see.
    first.purpose |= ShardRequest.PURPOSE_GET_TOP_IDS;
    solr.modifyRequest(aside, owner, first);
    first.purpose &= ~ShardRequest.PURPOSE_GET_TOP_IDS;
    send(first);
    // The other components have switched theirs off, and pivots may need the statistics.
    first.params.set(StatsParams.STATS, aside.doStats);
  }

  /** Returns false if the request is not one of these. */
  boolean handleResponses(ShardRequest request) throws IOException {
    if (!pending.remove(request)) {
      return false;
    }
    syntax.dropUnexpected(aside, request);
    solr.handleResponses(aside, request);
    if (request == first) {
      MovedApi.setStage(aside, ResponseBuilder.STAGE_GET_FIELDS);
      solr.distributedProcess(aside);
    }
    aside.outgoing.forEach(this::send);
    aside.outgoing.clear();
    return true;
  }

  /** The component's section, which is empty if no shard has answered. */
  NamedList<?> finish() {
    solr.finishStage(aside);
    return Objects.requireNonNullElse(
        (NamedList<?>) aside.rsp.getValues().get(syntax.section()), new NamedList<>());
  }

  private void send(ShardRequest request) {
    pending.add(request);
    rb.addRequest(owner, request);
  }
}
