package lapidary.solr.shards;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import lapidary.solr.domain.Domains;
import lapidary.solr.facet.Facet;
import lapidary.solr.facet.FacetCounts;
import lapidary.solr.facet.FacetParam;
import lapidary.solr.host.Difference;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import lapidary.solr.host.Requests;
import lapidary.solr.host.ShardBrief;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.ShardRequest;

/**
 * Gathers a request's facets from its shards. The first questions ride on the request for the top
 * hits, and later rounds run while the hits' fields are fetched. Where a shard cannot take part, or
 * the request is audited, Solr's own rounds follow.
 */
public final class Coordinator {
  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final SearchComponent owner;
  private final List<String> types;
  private final List<Facet> facets;
  private final Followups followups;
  private final Merges merges;

  private boolean areMerged;
  private SolrsRounds solrsRounds;
  private long askedAt;
  private long mergedAt;

  /**
   * @param types the kinds of facet that the component serves
   */
  public Coordinator(
      ResponseBuilder rb,
      Plugin plugin,
      SearchComponent owner,
      List<String> types,
      List<Facet> facets) {
    this.rb = rb;
    this.plugin = plugin;
    this.owner = owner;
    this.types = types;
    this.facets = facets;
    this.followups = new Followups(rb);
    this.merges = new Merges(rb, plugin, followups, facets);
  }

  /**
   * Lets Solr's component plan for the facets that are left to it, and adds the first questions.
   * The facets that Solr has stay in the shards' request, where they keep a handler's defaults
   * away.
   */
  public void modifyRequest(ShardRequest request, Runnable solr) {
    try {
      Requests.with(
          rb.req, FacetParam.without(rb.req.getParams(), params(facet -> true)), solr::run);
      ShardTraffic.brief(rb, request);
      if ((request.purpose & ShardRequest.PURPOSE_GET_TOP_IDS) != 0) {
        params(Coordinator::isPivotOfOursOnly).forEach(pivot -> pivot.removeFrom(request.params));
        Protocol.clear(request.params, types);
        followups.follow(request);
        askedAt = System.nanoTime();
        if (request.shards == ShardRequest.ALL_SHARDS) {
          merges.askAll(request);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Call after Solr's component has added its requests. */
  public void beginStage() throws IOException {
    proceed();
  }

  public void handleResponses(ShardRequest request, Runnable solr) {
    if (Domains.of(rb).filtersChildren()) {
      ShardTraffic.requireChildFilters(request);
    }
    try {
      if (solrsRounds == null || !solrsRounds.handleResponses(request)) {
        if (facets.stream().anyMatch(facet -> !facet.param.isChild())) {
          ShardTraffic.dropUnexpectedPivots(rb, request);
        }
        solr.run();
        merges.take(request);
      }
      proceed();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void proceed() throws IOException {
    if (isLastStage() && !areMerged && !merges.isWaiting()) {
      Collection<ShardRequest> round = merges.nextRound();
      round.forEach(request -> rb.addRequest(owner, request));
      areMerged = round.isEmpty();
      mergedAt = System.nanoTime();
      if (areMerged && (merges.givenUp != null || isAudited())) {
        ModifiableSolrParams params =
            new ModifiableSolrParams(
                FacetParam.without(rb.req.getParams(), params(Coordinator::isPivotOfOursOnly)));
        if (merges.givenUp == null) {
          ShardBrief.leaveToSolr(params);
        }
        solrsRounds = new SolrsRounds(rb, owner, followups, params);
      }
    }
    ShardTraffic.briefOutgoing(rb);
  }

  /** Solr cannot give the exact result that a request may ask for. */
  private boolean isAudited() {
    List<Facet> shared =
        merges.results.keySet().stream().filter(Facet::isSolrs).collect(Collectors.toList());
    return !shared.isEmpty()
        && shared.stream().noneMatch(facet -> facet.shape().isExact())
        && plugin.audit.isDue();
  }

  /** Call after Solr's component has written its results. */
  public void finishStage(Map<FacetParam, PassOn> passedOn) {
    if (!isLastStage()) {
      return;
    }
    Report report = new Report(rb, plugin);
    NamedList<?> solrs = solrsRounds == null ? null : solrsRounds.finish();
    PassOn reason = merges.givenUp;
    passedOn.forEach((param, why) -> report.passedOn(param.type, param.key, why));
    for (Facet facet : facets) {
      Object result =
          solrs != null && facet.isSolrs() ? resultIn(solrs, facet) : merges.results.get(facet);
      if (result != null) {
        FacetCounts.add(rb.rsp, facet.section(), facet.param.key, result);
      }
      if (merges.results.containsKey(facet)) {
        merges.report(report, facet);
      } else if (result != null) {
        report.passedOn(facet.param.type, facet.param.key, reason);
        // One fault counts once, however many facets it sends to Solr.
        reason = new PassOn(reason.getMessage());
      }
    }
    if (solrs != null && merges.givenUp == null) {
      audit(solrs);
    }
    FacetCounts.orderAsRequested(rb, params(facet -> true));
  }

  private void audit(NamedList<?> solrs) {
    String difference =
        merges.results.keySet().stream()
            .filter(facet -> facet.isSolrs() && !facet.correctsSolrsMerge())
            .map(
                facet ->
                    Difference.between(
                        String.join("/", FacetCounts.NAME, facet.section(), facet.param.key),
                        merges.results.get(facet),
                        resultIn(solrs, facet)))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
    plugin.audit.record(rb, difference, mergedAt - askedAt, System.nanoTime() - mergedAt);
  }

  private static Object resultIn(NamedList<?> facetCounts, Facet facet) {
    return ((NamedList<?>) facetCounts.get(facet.section())).get(facet.param.key);
  }

  private static boolean isPivotOfOursOnly(Facet facet) {
    return facet.param.type.equals(FacetParams.FACET_PIVOT) && !facet.isSolrs();
  }

  private List<FacetParam> params(Predicate<Facet> which) {
    return facets.stream().filter(which).map(facet -> facet.param).collect(Collectors.toList());
  }

  @SuppressWarnings("deprecation") // The accessor that replaces the field is not in Solr 9.4.
  private boolean isLastStage() {
    return rb.stage == ResponseBuilder.STAGE_GET_FIELDS;
  }
}
