package lapidary.solr.facet;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.lucene.engine.Merge;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.Question;
import lapidary.lucene.engine.StoppedException;
import lapidary.lucene.engine.TooManyBucketsException;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.ShardRequest;
import org.apache.solr.handler.component.ShardResponse;
import org.apache.solr.response.SolrQueryResponse;

/**
 * Merges a request's facets from its shards, over Solr's own shard requests. The first questions
 * ride on the request for the top hits. Each later round sends a shard at most one request.
 */
public final class Coordinator {
  /** A bit that none of Solr's purposes has. */
  private static final int PURPOSE_REFINE = 1 << 28;

  private static final int EXACT_PERCENTILE_VALUES = 1000;

  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final List<FacetParam> taken;
  private final Map<FacetParam, String> passedOn;
  private final Map<Facet, Merge> merges = new LinkedHashMap<>();

  /** The requests that have not been answered yet. */
  private final Map<ShardRequest, Sent> pending = new IdentityHashMap<>();

  private boolean sendsTermStats;

  private static final class Sent {
    /** Negative where the request goes to all shards. */
    final int shard;

    final List<Facet> facets = new ArrayList<>();

    Sent(int shard) {
      this.shard = shard;
    }
  }

  Coordinator(
      ResponseBuilder rb,
      Plugin plugin,
      List<Facet> facets,
      List<FacetParam> taken,
      Map<FacetParam, String> passedOn) {
    this.rb = rb;
    this.plugin = plugin;
    this.taken = taken;
    this.passedOn = passedOn;
    facets.forEach(
        facet ->
            merges.put(facet, new Merge(facet.shape(), rb.shards.length, EXACT_PERCENTILE_VALUES)));
  }

  /**
   * Lets Solr's component plan for the facets that are left to it, and adds the first questions.
   */
  public void modifyRequest(ShardRequest request, Runnable solr) {
    SolrParams params = rb.req.getParams();
    ShardProtocol.remove(request.params, taken);
    rb.req.setParams(ShardProtocol.without(params, taken));
    try {
      solr.run();
    } finally {
      rb.req.setParams(params);
    }
    if ((request.purpose & ShardRequest.PURPOSE_GET_TOP_IDS) != 0
        && request.shards == ShardRequest.ALL_SHARDS
        && !merges.isEmpty()) {
      sendsTermStats = (request.purpose & ShardRequest.PURPOSE_SET_TERM_STATS) != 0;
      Sent sent = new Sent(-1);
      // Nothing is known yet, so all shards have the same question.
      nextQuestions()
          .forEach(
              (facet, questions) -> {
                ShardProtocol.ask(
                    request.params, facet.param, questions.values().iterator().next());
                sent.facets.add(facet);
              });
      ShardProtocol.describe(request.params, rb);
      pending.put(request, sent);
    }
  }

  public void beginStage(SearchComponent owner) {
    if (isLastStage()) {
      sendRound(owner);
    }
  }

  public void handleResponses(SearchComponent owner, ShardRequest request) {
    Sent sent = pending.remove(request);
    if (sent == null) {
      return;
    }
    Set<Integer> waiting =
        sent.shard >= 0
            ? new TreeSet<>(Set.of(sent.shard))
            : IntStream.range(0, rb.shards.length)
                .boxed()
                .collect(Collectors.toCollection(TreeSet::new));
    for (ShardResponse response : request.responses) {
      NamedList<Object> body =
          response.getException() == null && response.getSolrResponse() != null
              ? response.getSolrResponse().getResponse()
              : null;
      Optional<Integer> shard =
          waiting.stream()
              .filter(index -> Objects.equals(rb.shards[index], response.getShard()))
              .findFirst();
      if (body != null && shard.isPresent() && take(sent, shard.get(), body)) {
        waiting.remove(shard.get());
      }
    }
    // Solr has marked the response as partial already, or is about to fail it.
    waiting.forEach(shard -> merges.values().forEach(merge -> merge.leaveOut(shard)));
    if (pending.isEmpty() && isLastStage()) {
      sendRound(owner);
    }
  }

  /** Returns false for a shard that ran out of time before it had all its replies. */
  private boolean take(Sent sent, int shard, NamedList<Object> body) {
    for (Facet facet : sent.facets) {
      byte[] reply = ShardProtocol.replyIn(body, facet.param);
      NamedList<?> header = (NamedList<?>) body.get("responseHeader");
      if (reply == null
          && header != null
          && header.get(SolrQueryResponse.RESPONSE_HEADER_PARTIAL_RESULTS_KEY) != null) {
        return false;
      } else if (reply == null) {
        throw new SolrException(
            ErrorCode.SERVER_ERROR,
            "The shard "
                + rb.shards[shard]
                + " did not answer "
                + facet.param.type
                + ". Register the same Lapidary components on every shard, or add lapidary=false.");
      }
      merges.get(facet).add(shard, reply);
    }
    return true;
  }

  private void sendRound(SearchComponent owner) {
    Map<Integer, ShardRequest> requests = new TreeMap<>();
    nextQuestions()
        .forEach(
            (facet, questions) ->
                questions.forEach(
                    (shard, question) -> {
                      ShardRequest request = requests.computeIfAbsent(shard, this::refinement);
                      ShardProtocol.ask(request.params, facet.param, question);
                      pending.computeIfAbsent(request, first -> new Sent(shard)).facets.add(facet);
                    }));
    requests.values().forEach(request -> rb.addRequest(owner, request));
  }

  private ShardRequest refinement(int shard) {
    ShardRequest request = new ShardRequest();
    request.purpose = PURPOSE_REFINE;
    request.shards = new String[] {rb.shards[shard]};
    request.params = new ModifiableSolrParams(rb.req.getParams());
    request.params.remove(CommonParams.START);
    request.params.set(CommonParams.ROWS, 0).set(FacetParams.FACET, false);
    ShardProtocol.describe(request.params, rb);
    if (sendsTermStats) {
      request.purpose |= ShardRequest.PURPOSE_SET_TERM_STATS;
      rb.req.getSearcher().getStatsCache().sendGlobalStats(rb, request);
    }
    return request;
  }

  private Map<Facet, Map<Integer, Question>> nextQuestions() {
    Map<Facet, Map<Integer, Question>> questions = new LinkedHashMap<>();
    if (!merges.isEmpty()) {
      try (Counting counting = Counting.on(rb.req.getSearcher())) {
        merges.forEach(
            (facet, merge) -> questions.put(facet, merge.nextQuestions(counting.session)));
      } catch (TooManyBucketsException e) {
        throw plugin.limits(rb.req).tooManyBuckets();
      } catch (OverBudgetException e) {
        throw Errors.outOfMemory(e);
      } catch (StoppedException e) {
        // Solr catches this on a shard, but not here.
        rb.rsp.getResponseHeader().remove(SolrQueryResponse.RESPONSE_HEADER_PARTIAL_RESULTS_KEY);
        rb.rsp.getResponseHeader().add(SolrQueryResponse.RESPONSE_HEADER_PARTIAL_RESULTS_KEY, true);
        merges.clear();
        return Map.of();
      }
    }
    questions.values().removeIf(Map::isEmpty);
    return questions;
  }

  public void finishStage() {
    if (!isLastStage()) {
      return;
    }
    Report report = new Report(rb, plugin);
    passedOn.forEach((param, reason) -> report.passedOn(param.type, param.key, reason));
    merges.forEach(
        (facet, merge) -> {
          if (merge.result() != null) {
            FacetCounts.add(rb.rsp, facet.section(), facet.param.key, facet.result(merge.result()));
            report.merged(facet.param.type, facet.param.key, merge);
          }
        });
    FacetCounts.orderAsRequested(rb, taken);
  }

  @SuppressWarnings("deprecation") // The accessor that replaces the field is not in Solr 9.4.
  private boolean isLastStage() {
    return rb.stage == ResponseBuilder.STAGE_GET_FIELDS;
  }
}
