package lapidary.solr.shards;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import lapidary.solr.domain.Domains;
import lapidary.solr.host.Difference;
import lapidary.solr.host.FacetId;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import lapidary.solr.host.ShardBrief;
import lapidary.solr.major.Members;
import lapidary.solr.plan.Facet;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.ShardRequest;

/**
 * Gathers one component's facets from the shards. The first questions ride on the request for the
 * top hits, and later rounds run while the hits' fields are fetched. Where a shard cannot take
 * part, or the request is audited, Solr's own rounds follow.
 */
public final class Coordinator {
  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final SearchComponent owner;
  private final Syntax syntax;
  private final List<? extends Facet> facets;
  private final Followups followups;
  private final Merges merges;
  private boolean areMerged;
  private SolrsRounds solrsRounds;
  private long askedAt;
  private long mergedAt;

  /** Takes the facets that are to be merged natively. The others are left to Solr's component. */
  public Coordinator(
      ResponseBuilder rb,
      Plugin plugin,
      SearchComponent owner,
      Syntax syntax,
      List<? extends Facet> facets) {
    this.rb = rb;
    this.plugin = plugin;
    this.owner = owner;
    this.syntax = syntax;
    this.facets = facets;
    this.followups = new Followups(rb);
    this.merges = new Merges(rb, plugin, followups, facets);
  }

  /** Adds the first questions. Call after Solr's component has had its say. */
  public void modifyRequest(ShardRequest request) {
    ShardTraffic.brief(rb, request);
    if ((request.purpose & ShardRequest.PURPOSE_GET_TOP_IDS) != 0) {
      Protocol.clear(request.params, syntax.types());
      followups.follow(request);
      askedAt = System.nanoTime();
      try {
        if (request.shards == ShardRequest.ALL_SHARDS) {
          merges.askAll(request);
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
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
        syntax.dropUnexpected(rb, request);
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
            new ModifiableSolrParams(syntax.solrsParams(rb.req.getParams()));
        if (merges.givenUp == null) {
          ShardBrief.leaveToSolr(params);
        }
        solrsRounds = new SolrsRounds(rb, owner, syntax, followups, params);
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

  /** Call after Solr's component has written its results. Returns whether ours are now written. */
  public boolean finishStage(Map<? extends FacetId, PassOn> passedOn) {
    if (!isLastStage()) {
      return false;
    }
    Report report = new Report(rb, plugin);
    NamedList<?> solrs = solrsRounds == null ? null : solrsRounds.finish();
    PassOn reason = merges.givenUp;
    passedOn.forEach(report::passedOn);
    for (Facet facet : facets) {
      Object result =
          solrs != null && facet.isSolrs() ? resultIn(solrs, facet) : merges.results.get(facet);
      if (result != null) {
        syntax.put(facet, result);
      }
      if (merges.results.containsKey(facet)) {
        merges.report(report, facet);
      } else if (result != null) {
        report.passedOn(facet.id, reason);
        syntax.noteGivenUp(facet, reason);
        // One fault counts once, however many facets it sends to Solr.
        reason = new PassOn(reason.getMessage());
      }
    }
    if (solrs != null && merges.givenUp == null) {
      audit(solrs);
    }
    return true;
  }

  private void audit(NamedList<?> solrs) {
    String difference =
        merges.results.keySet().stream()
            .filter(facet -> facet.isSolrs() && !facet.correctsSolrsMerge())
            .map(
                facet ->
                    new Difference()
                        .between(
                            syntax.section() + "/" + String.join("/", syntax.pathOf(facet)),
                            merges.results.get(facet),
                            resultIn(solrs, facet)))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
    plugin.audit.record(rb, difference, mergedAt - askedAt, System.nanoTime() - mergedAt);
  }

  private Object resultIn(NamedList<?> section, Facet facet) {
    Object found = section;
    for (String key : syntax.pathOf(facet)) {
      found = found == null ? null : ((NamedList<?>) found).get(key);
    }
    return found;
  }

  private boolean isLastStage() {
    return Members.stage(rb) == ResponseBuilder.STAGE_GET_FIELDS;
  }
}
