package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.lucene.engine.Wire.Exactness;
import lapidary.solr.compat.SolrInternals;
import lapidary.solr.component.Difference;
import lapidary.solr.component.Plugin;
import lapidary.solr.component.Report;
import lapidary.solr.domain.ProductKey;
import lapidary.solr.plan.CorePlan;
import lapidary.solr.plan.Facet;
import lapidary.solr.plan.FacetAttempt;
import lapidary.solr.plan.Replay;
import lapidary.solr.request.CoordinatorParams;
import lapidary.solr.request.Errors;
import lapidary.solr.request.FacetId;
import lapidary.solr.request.NamedLists;
import lapidary.solr.request.Requests;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.request.Warnings;
import lapidary.solr.request.Work;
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
import org.apache.solr.search.facet.PercentileAgg;

/**
 * A request's top-level JSON facets, each answered by the engine or by Solr. Across shards, those
 * that Solr's coordinator may get wrong go through our merger.
 */
public final class JsonFacets implements Syntax {
  static final String TYPE = "json.facet";

  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final Map<FacetId, SolrFallback> fallbacks = new LinkedHashMap<>();

  /** Those that go through our merger. */
  private final List<Facet> merged = new ArrayList<>();

  /** Those that could be read, for this core to count. */
  private final Map<FacetId, JsonFacet> facets = new HashMap<>();

  /** What Solr has parsed and will answer. Null for nothing. */
  private final FacetRequest parsed;

  /** Null without {@code facet.per}. */
  private final ProductKey key;

  private Shard shard;
  private Coordinator coordinator;

  private JsonFacets(ResponseBuilder rb, Plugin plugin) {
    this.rb = rb;
    this.plugin = plugin;
    this.parsed = SolrInternals.jsonFacets(rb.req);
    this.key =
        parsed == null && json().isEmpty()
            ? null
            : ProductKey.per(rb.req.getParams().get(ProductKey.PER), rb);
  }

  /** Call after Solr's component has prepared. */
  public static void prepare(ResponseBuilder rb, Plugin plugin, SearchComponent owner) {
    JsonFacets request = new JsonFacets(rb, plugin);
    rb.req.getContext().put(plugin, request);
    ProductKey.requireOurComponents(rb);
    request.shard = new Shard(rb, plugin, request);
    if (!request.shard.asked().isEmpty()) {
      rb.setNeedDocSet(true);
    }
    if (rb.isDistributed()) {
      request.readMerged();
      request.coordinator = new Coordinator(rb, plugin, owner, request, request.merged);
    }
    Replay.enter(
        rb,
        plugin,
        plan -> {
          request.shard.addTo(plan);
          request.offer(plan);
        });
  }

  public static JsonFacets of(ResponseBuilder rb, Plugin plugin) {
    return (JsonFacets) rb.req.getContext().get(plugin);
  }

  /** Empty where Solr has made the facets of parameters. */
  private Map<?, ?> json() {
    Object json = rb.req.getJSON() == null ? null : rb.req.getJSON().get("facet");
    return json instanceof Map ? (Map<?, ?>) json : Map.of();
  }

  private void readMerged() {
    for (FacetId id : ids()) {
      try {
        if (key != null || exactness(id) != Exactness.OFF) {
          merged.add(parse(id, parsed, true));
        }
      } catch (SolrFallback reason) {
        fallbacks.put(id, reason);
      }
    }
  }

  private Exactness exactness(FacetId id) {
    return WantedExactness.of(parsed, id.key, json().get(id.key), rb.req.getParams());
  }

  /** Throws a {@link SolrFallback} only for a facet that Solr can answer. */
  private Facet parse(FacetId id, FacetRequest root, boolean isMerged) {
    FacetTraits found = new FacetTraits(rb.req, plugin.limits(rb.req), !isMerged && isShard());
    found.isMerged = isMerged;
    found.exactness = rb.isDistributed() ? exactness(id) : Exactness.OFF;
    found.key = isMerged || !isShard() ? key : null;
    if (found.key == null) {
      return FacetAttempt.orSolr(rb.req, () -> new JsonFacet(id, root, rb, found));
    }
    try {
      return isKeyCount(id) ? new KeyCount(id, key) : new JsonFacet(id, root, rb, found);
    } catch (SolrFallback reason) {
      throw Errors.unsupportedWithKeys(id, reason);
    }
  }

  private boolean isKeyCount(FacetId id) {
    return key != null && id.key.equals(KeyCount.NAME) && !json().containsKey(id.key);
  }

  private boolean isShard() {
    return Requests.isShard(rb.req.getParams());
  }

  /**
   * @param parse has Solr parse the request's facets anew
   * @param solr has Solr answer whatever is left in its parsed request
   */
  public void process(Work parse, Work solr) throws IOException {

    if (parsed == null && shard.asked().isEmpty()) {
      solr.run();
      return;
    }
    CorePlan plan = new CorePlan(rb, plugin);
    Difference comparison = new Difference();
    Work ours =
        () -> {
          offer(plan);
          answer(plan, solr, comparison);
        };
    shard.addTo(plan);
    if (parsed == null || rb.getResults() == null || rb.getResults().docSet == null) {
      solr.run();
    } else if (!shard.asked().isEmpty() || key != null) {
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
          if (facets.containsKey(id)) {
            facets.get(id).tolerateIn(comparison, section());
          }
        }
        parsed.getFacetStats().remove(id.key);
        parsed.getSubFacets().remove(id.key);
      } catch (SolrFallback reason) {
        fallbacks.put(id, reason);
      }
    }
    if (CoordinatorParams.isNativeWanted(rb.req.getParams())) {
      SegmentAwareUniqueBlock.replaceIn(parsed);
    }
    Report report = new Report(rb, plugin);
    solr.run();
    report.fellBack(fallbacks, 0);
    fallbacks.forEach(
        (id, reason) -> {
          if (hasPercentiles(id)) {
            Warnings.ofEstimates(rb, id, reason);
          }
        });
    Map<String, Object> solrs = fallbacks.isEmpty() ? Map.of() : NamedLists.byKey(response());
    for (JsonFacet facet : facets.values()) {
      if (fallbacks.containsKey(facet.id)) {
        facet.charged(solrs.get(facet.id.key));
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
          Facet facet = parse(id, parsed, false);
          if (facet instanceof JsonFacet) {
            facets.put(id, (JsonFacet) facet);
          }
          if (!facets.containsKey(id) || !facets.get(id).isIdle()) {
            plan.add(facet);
          }
        }
      } catch (SolrFallback reason) {
        plan.fallBack(id, reason);
      }
    }
  }

  /** Null if no shard has answered. */
  @SuppressWarnings("unchecked") // The root bucket has members of any type.
  private NamedList<Object> response() {
    return (NamedList<Object>) rb.rsp.getValues().get(section());
  }

  private void put(String name, Object result) {
    if (result == null || response() == null) {
      return;
    } else if (key != null && name.equals(KeyCount.NAME)) {
      response().remove(name);
    }
    response().add(name, result);
  }

  private boolean hasPercentiles(FacetId id) {
    Deque<FacetRequest> open = new ArrayDeque<>();
    Optional.ofNullable(parsed.getSubFacets().get(id.key)).ifPresent(open::push);
    boolean has = parsed.getFacetStats().get(id.key) instanceof PercentileAgg;
    while (!has && !open.isEmpty()) {
      has = open.peek().getFacetStats().values().stream().anyMatch(PercentileAgg.class::isInstance);
      open.addAll(open.pop().getSubFacets().values());
    }
    return has;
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
    if (coordinator.finishStage(fallbacks) && !merged.isEmpty() && response() != null) {
      NamedList<?> solrs = coordinator.solrsInstead();
      if (solrs == null) {
        order(ids());
      } else {
        NamedLists.order(
            response(),
            IntStream.range(0, solrs.size()).mapToObj(solrs::getName).collect(Collectors.toList()));
      }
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
    Set<String> names = new LinkedHashSet<>();
    if (parsed != null) {
      names.addAll(key == null || isShard() ? Set.of() : Set.of(KeyCount.NAME));
      names.addAll(parsed.getFacetStats().keySet());
      names.addAll(parsed.getSubFacets().keySet());
    }
    return names.stream().map(name -> identify(TYPE, name)).collect(Collectors.toList());
  }

  @Override
  public FacetId identify(String type, String name) {
    return new FacetId(type, name, name);
  }

  /** Solr parses a shard's facets only in its own rounds. */
  @Override
  public Facet parseAsked(FacetId id) {
    if (isKeyCount(id) && !json().isEmpty()) {
      return parse(id, null, true);
    }
    SolrFallback.when(
        json().get(id.key) == null, "a facet that the shard's handler has taken away");
    Map<String, Object> alone = new HashMap<>(Map.of(id.key, json().get(id.key)));
    return parse(id, parsed != null ? parsed : FacetRequest.parse(rb.req, alone), true);
  }

  @Override
  public SearchComponent solrsComponent(ResponseBuilder aside) throws IOException {
    SearchComponent solr = new FacetModule();
    solr.prepare(aside);
    return solr;
  }

  /** A shard without the plugin answers those that we merge too. */
  @Override
  public void dropUnexpected(ResponseBuilder builder, ShardRequest request) {
    for (ShardResponse response : builder == rb ? request.responses : List.<ShardResponse>of()) {
      NamedList<Object> body = ShardTraffic.body(response);
      if (body != null && body.get(section()) != null) {
        merged.stream()
            .filter(Facet::isSolrs)
            .forEach(facet -> ((NamedList<?>) body.get(section())).remove(facet.id.key));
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
  public boolean wantsProof(FacetId id) {
    return exactness(id) != Exactness.OFF;
  }
}
