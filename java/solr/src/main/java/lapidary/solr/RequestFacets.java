package lapidary.solr;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import lapidary.solr.domain.Domains;
import lapidary.solr.facet.CoreFacets;
import lapidary.solr.facet.Facet;
import lapidary.solr.facet.FacetCounts;
import lapidary.solr.facet.FacetParam;
import lapidary.solr.facet.FacetParsers;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import lapidary.solr.host.Requests;
import lapidary.solr.host.Work;
import lapidary.solr.shards.Coordinator;
import lapidary.solr.shards.Shard;
import org.apache.solr.common.util.StrUtils;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;

/** The facets of one request that one component answers itself, on one core or across shards. */
final class RequestFacets {
  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final SearchComponent owner;
  private final List<String> types = new ArrayList<>();
  private final List<Facet> facets = new ArrayList<>();

  /** Why each facet that was looked at and left to Solr was left. */
  private final Map<FacetParam, PassOn> passedOn = new LinkedHashMap<>();

  /** Null unless a coordinator asks. */
  private Shard shard;

  private Coordinator coordinator;

  private RequestFacets(ResponseBuilder rb, Plugin plugin, SearchComponent owner) {
    this.rb = rb;
    this.plugin = plugin;
    this.owner = owner;
  }

  /**
   * Where a handler has several of Lapidary's components, the first one serves {@code child.*}.
   *
   * @param plainTypes the facets without {@code child.} that the component serves
   */
  static void prepare(
      ResponseBuilder rb, Plugin plugin, SearchComponent owner, List<String> plainTypes) {
    RequestFacets request = new RequestFacets(rb, plugin, owner);
    plugin.join(rb.req);
    rb.req.getContext().put(plugin, request);
    boolean servesChildren = rb.req.getContext().putIfAbsent(RequestFacets.class, plugin) == null;
    request.types.addAll(plainTypes);
    request.types.addAll(servesChildren ? FacetParsers.CHILD_TYPES : List.of());
    request.readFacets();

    Domains domains = Domains.of(rb);
    if (servesChildren) {
      // A shard is not asked about child facets in every round, and must lift the same tags in
      // each.
      domains.readChildren(
          request.shard == null
              ? request.facets.stream().anyMatch(facet -> facet.param.isChild())
              : FacetParsers.CHILD_TYPES.stream()
                  .anyMatch(type -> rb.req.getParams().get(type) != null));
    }
    // A coordinator collects nothing, and would ask other shards for its groups if it were told to.
    if (request.facets.stream().anyMatch(facet -> !facet.param.isChild())
        || (!rb.isDistributed()
            && request.facets.stream()
                .map(facet -> facet.param.excludedTags)
                .distinct()
                .anyMatch(domains::wantsCollectedHits))) {
      rb.setNeedDocSet(true);
    }
    if (servesChildren && request.shard != null) {
      request.shard.confirmChildFilters();
    }
    if (servesChildren) {
      domains.beforeSearch(owner);
    }
  }

  static RequestFacets of(ResponseBuilder rb, Plugin plugin) {
    return (RequestFacets) rb.req.getContext().get(plugin);
  }

  private void readFacets() {
    FacetParsers parsers = new FacetParsers(rb, plugin.limits(rb.req));
    if (Requests.isShard(rb.req.getParams())) {
      shard = new Shard(rb, plugin, parsers, types);
      facets.addAll(shard.facets());
      return;
    }
    for (String type : types) {
      for (FacetParam param : parsers.wanted(type)) {
        try {
          facets.add(parsers.parse(param));
        } catch (PassOn passOn) {
          passedOn.put(param, passOn);
        }
      }
    }
    // Solr answers its pivots before ours, which would change the order of their warnings.
    if (!rb.isDistributed() && passedOn.keySet().stream().anyMatch(this::namesPointField)) {
      for (Facet facet : List.copyOf(facets)) {
        if (facet.couldLeaveWarningsToSolr()) {
          facets.remove(facet);
          passedOn.put(facet.param, new PassOn("warnings beside a pivot that Solr answers"));
        }
      }
    }
  }

  private boolean namesPointField(FacetParam pivot) {
    return pivot.value != null
        && StrUtils.splitSmart(pivot.value, ",", true).stream()
            .map(rb.req.getSchema()::getFieldOrNull)
            .anyMatch(field -> field != null && field.getType().isPointField());
  }

  Coordinator coordinator() {
    if (coordinator == null) {
      coordinator = new Coordinator(rb, plugin, owner, types, facets);
    }
    return coordinator;
  }

  void finishStage() {
    coordinator().finishStage(passedOn);
  }

  /**
   * @param solr Solr's own processing of the facets that are in the request's parameters
   */
  void process(Work solr) throws IOException {
    Domains.of(rb).afterSearch();
    if (shard != null) {
      Work solrsPart = () -> hiding(shard.asked(), solr);
      plugin.audit.run(rb, FacetCounts.NAME, solrsPart, solrsPart, null);
      shard.reply();
      return;
    }
    CoreFacets core = new CoreFacets(rb, plugin);
    List<Facet> onlyOurs = new ArrayList<>(facets);
    onlyOurs.removeIf(Facet::isSolrs);
    plugin.audit.run(
        rb,
        FacetCounts.NAME,
        () -> answerSolrsFacets(core, solr),
        () -> hiding(paramsOf(onlyOurs), solr),
        null);
    for (Facet facet : onlyOurs) {
      core.answer(facet);
    }
    FacetCounts.orderAsRequested(rb, paramsOf(onlyOurs));
  }

  private void answerSolrsFacets(CoreFacets core, Work solr) throws IOException {
    hiding(paramsOf(facets), solr);
    Report report = new Report(rb, plugin);
    passedOn.forEach((param, reason) -> report.passedOn(param.type, param.key, reason));
    List<Facet> shared = facets.stream().filter(Facet::isSolrs).collect(Collectors.toList());
    for (Facet facet : shared) {
      core.answer(facet);
    }
    FacetCounts.orderAsRequested(rb, paramsOf(shared));
  }

  private void hiding(List<FacetParam> hidden, Work solr) throws IOException {
    Requests.with(rb.req, FacetParam.without(rb.req.getParams(), hidden), solr);
  }

  private static List<FacetParam> paramsOf(List<Facet> facets) {
    return facets.stream().map(facet -> facet.param).collect(Collectors.toList());
  }
}
