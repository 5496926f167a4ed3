package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.solr.host.Difference;
import lapidary.solr.host.FacetId;
import lapidary.solr.host.NamedLists;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import lapidary.solr.host.ShardBrief;
import lapidary.solr.host.SolrInternals;
import lapidary.solr.host.Warnings;
import lapidary.solr.host.Work;
import lapidary.solr.plan.CorePlan;
import lapidary.solr.plan.Facet;
import lapidary.solr.plan.HeadStart;
import lapidary.solr.shards.Coordinator;
import lapidary.solr.shards.Shard;
import lapidary.solr.shards.ShardTraffic;
import lapidary.solr.shards.Syntax;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.ShardRequest;
import org.apache.solr.handler.component.ShardResponse;
import org.apache.solr.search.facet.FacetModule;
import org.apache.solr.search.facet.FacetRequest;

/**
 * A request's top-level JSON facets, each answered by the engine or by Solr. Across shards, those
 * that have to be exact go through our merger, and the others through Solr's.
 */
public final class JsonFacets implements Syntax {
  static final String TYPE = "json.facet";

  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final Map<FacetId, PassOn> passedOn = new LinkedHashMap<>();
  private final List<JsonFacet> exact = new ArrayList<>();

  /** Those that could be read, for this core to count. */
  private final Map<FacetId, JsonFacet> facets = new HashMap<>();

  /** What Solr has parsed and will answer. Null for nothing. */
  private final FacetRequest parsed;

  private Shard shard;
  private Coordinator coordinator;

  private JsonFacets(ResponseBuilder rb, Plugin plugin) {
    this.rb = rb;
    this.plugin = plugin;
    this.parsed = SolrInternals.jsonFacets(rb.req);
  }

  /** Call after Solr's component has prepared. */
  public static void prepare(ResponseBuilder rb, Plugin plugin, SearchComponent owner) {
    JsonFacets request = new JsonFacets(rb, plugin);
    rb.req.getContext().put(plugin, request);
    request.shard = new Shard(rb, plugin, request);
    if (!request.shard.asked().isEmpty()) {
      rb.setNeedDocSet(true);
    }
    if (rb.isDistributed()) {
      request.readExact();
      request.coordinator = new Coordinator(rb, plugin, owner, request, request.exact);
    }
    HeadStart.of(rb).enter(owner, plugin, request::offer);
  }

  public static JsonFacets of(ResponseBuilder rb, Plugin plugin) {
    return (JsonFacets) rb.req.getContext().get(plugin);
  }

  /** Empty where Solr has made the facets of parameters. */
  private Map<?, ?> json() {
    Object json = rb.req.getJSON() == null ? null : rb.req.getJSON().get("facet");
    return json instanceof Map ? (Map<?, ?>) json : Map.of();
  }

  private void readExact() {
    for (FacetId id : ids()) {
      FacetRequest facet = parsed.getSubFacets().get(id.key);
      try {
        if (facet != null
            && json().containsKey(id.key)
            && Exactness.isWanted(facet, json().get(id.key), rb.req.getParams())) {
          exact.add(
              PassOn.orSolr(
                  rb.req, () -> new JsonFacet(id, parsed, rb, plugin.limits(rb.req), true)));
        }
      } catch (PassOn reason) {
        passedOn.put(id, reason);
        warnOfInexact(id, reason);
      }
    }
  }

  private void warnOfInexact(FacetId id, PassOn reason) {
    if (ShardBrief.isNativeWanted(rb.req.getParams())) {
      Warnings.add(
          rb.rsp,
          "facet.exact does not cover the JSON facet '"
              + id.key
              + "', which Solr has merged. The reason: "
              + reason.getMessage()
              + ".");
    }
  }

  /**
   * @param parse has Solr parse the request's facets anew
   * @param solr has Solr answer whatever is left in its parsed request
   */
  public void process(Work parse, Work solr) throws IOException {
    CorePlan early = HeadStart.of(rb).finish(plugin);
    if (parsed == null && shard.asked().isEmpty()) {
      solr.run();
      return;
    }
    CorePlan plan = early == null ? new CorePlan(rb, plugin) : early;
    Difference comparison = new Difference();
    Work ours =
        () -> {
          if (early == null) {
            offer(plan);
          }
          answer(plan, solr, comparison);
        };
    shard.addTo(plan);
    if (parsed == null || rb.getResults() == null || rb.getResults().docSet == null) {
      solr.run();
    } else if (!shard.asked().isEmpty()) {
      ours.run();
    } else {
      plugin.audit.run(
          rb,
          section(),
          ours,
          () -> {
            parse.run();
            solr.run();
          },
          () -> {
            SegmentAwareUniqueBlock.replaceIn(SolrInternals.jsonFacets(rb.req));
            solr.run();
          },
          comparison);
    }
    plan.run();
    shard.reply(plan);
  }

  private void answer(CorePlan plan, Work solr, Difference comparison) throws IOException {
    List<FacetId> all = ids();
    plan.run();
    Map<String, Object> results = new HashMap<>();
    for (FacetId id : all) {
      try {
        if (!shard.asked().contains(id) && !(facets.containsKey(id) && facets.get(id).isIdle())) {
          results.put(id.key, plan.result(id));
          facets.get(id).tolerateIn(comparison, section());
        }
        parsed.getFacetStats().remove(id.key);
        parsed.getSubFacets().remove(id.key);
      } catch (PassOn reason) {
        passedOn.put(id, reason);
      }
    }
    if (ShardBrief.isNativeWanted(rb.req.getParams())) {
      SegmentAwareUniqueBlock.replaceIn(parsed);
    }
    Report report = new Report(rb, plugin);
    solr.run();
    passedOn.forEach(report::passedOn);
    for (JsonFacet facet : facets.values()) {
      if (passedOn.containsKey(facet.id)) {
        facet.charged(response().get(facet.id.key));
      }
    }
    if (!results.isEmpty()) {
      results.forEach(this::put);
      order(all);
    }
  }

  private void offer(CorePlan plan) {
    facets.clear();
    for (FacetId id : ids()) {
      try {
        if (!shard.asked().contains(id)) {
          facets.put(
              id,
              PassOn.orSolr(
                  rb.req, () -> new JsonFacet(id, parsed, rb, plugin.limits(rb.req), false)));
          if (!facets.get(id).isIdle()) {
            plan.add(facets.get(id));
          }
        }
      } catch (PassOn reason) {
        plan.passOn(id, reason);
      }
    }
  }

  /** Null if no shard has answered. */
  @SuppressWarnings("unchecked") // The root bucket has members of any type.
  private NamedList<Object> response() {
    return (NamedList<Object>) rb.rsp.getValues().get(section());
  }

  private void put(String key, Object result) {
    if (result != null && response() != null) {
      response().add(key, result);
    }
  }

  /** Puts both sides' answers in the order of the request, after the count. */
  private void order(List<FacetId> all) {
    List<String> keys = new ArrayList<>(List.of("count"));
    all.forEach(id -> keys.add(id.key));
    NamedLists.order(response(), keys);
  }

  public Coordinator coordinator() {
    return coordinator;
  }

  public void finishStage() {
    if (coordinator.finishStage(passedOn) && !exact.isEmpty() && response() != null) {
      order(ids());
    }
  }

  @Override
  public List<String> types() {
    return List.of(TYPE);
  }

  @Override
  public String section() {
    return "facets";
  }

  private List<FacetId> ids() {
    return Stream.ofNullable(parsed)
        .flatMap(
            root ->
                Stream.concat(
                    root.getFacetStats().keySet().stream(), root.getSubFacets().keySet().stream()))
        .map(key -> identify(TYPE, key))
        .collect(Collectors.toList());
  }

  @Override
  public FacetId identify(String type, String key) {
    return new FacetId(type, key, key);
  }

  /** Solr parses a shard's facets only in its own rounds. */
  @Override
  public Facet parseAsked(FacetId id) {
    PassOn.when(json().get(id.key) == null, "a facet that the shard's handler has taken away");
    return PassOn.orSolr(
        rb.req,
        () -> {
          FacetRequest root =
              parsed != null
                  ? parsed
                  : FacetRequest.parse(rb.req, Map.of(id.key, json().get(id.key)));
          return new JsonFacet(id, root, rb, plugin.limits(rb.req), true);
        });
  }

  @Override
  public SearchComponent solrsComponent(ResponseBuilder aside) throws IOException {
    SearchComponent solr = new FacetModule();
    solr.prepare(aside);
    return solr;
  }

  /** A shard without the plugin answers the exact facets too. */
  @Override
  public void dropUnexpected(ResponseBuilder builder, ShardRequest request) {
    for (ShardResponse response : builder == rb ? request.responses : List.<ShardResponse>of()) {
      NamedList<Object> body = ShardTraffic.body(response);
      if (body != null && body.get(section()) != null) {
        exact.forEach(facet -> ((NamedList<?>) body.get(section())).remove(facet.id.key));
      }
    }
  }

  @Override
  public List<String> pathOf(Facet facet) {
    return List.of(facet.id.key);
  }

  @Override
  public void put(Facet facet, Object result) {
    put(facet.id.key, result);
  }

  @Override
  public void noteGivenUp(Facet facet, PassOn reason) {
    warnOfInexact(facet.id, reason);
  }
}
