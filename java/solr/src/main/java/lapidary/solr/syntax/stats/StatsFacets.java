package lapidary.solr.syntax.stats;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.solr.compat.SolrInternals;
import lapidary.solr.component.Plugin;
import lapidary.solr.domain.ProductKey;
import lapidary.solr.plan.CorePlan;
import lapidary.solr.plan.Facet;
import lapidary.solr.plan.FacetAttempt;
import lapidary.solr.plan.Replay;
import lapidary.solr.request.Errors;
import lapidary.solr.request.FacetId;
import lapidary.solr.request.HandlerParams;
import lapidary.solr.request.Requests;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.request.Warnings;
import lapidary.solr.request.Work;
import lapidary.solr.shards.Coordinator;
import lapidary.solr.shards.Shard;
import lapidary.solr.shards.Syntax;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.StatsComponent;
import org.apache.solr.handler.component.StatsField;

/**
 * The {@code stats.field}s of a request. Across shards, those with percentiles or {@code facet.per}
 * go through our merger, and the others through Solr's.
 */
public final class StatsFacets implements Syntax {
  private static final String TYPE = StatsParams.STATS_FIELD;
  private static final String FIELDS = "stats_fields";

  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final Map<FacetId, StatsDomain> domains = new HashMap<>();

  /** Solr's parser throws and catches an exception for each local parameter, and so is slow. */
  private final Map<String, StatsField> byText = new HashMap<>();

  private final Map<FacetId, SolrFallback> fallbacks = new LinkedHashMap<>();

  /** Those that this core answers for the user, or for Solr's coordinator. */
  private List<FacetId> offered;

  private Shard shard;
  private Coordinator coordinator;

  private StatsFacets(ResponseBuilder rb, Plugin plugin) {
    this.rb = rb;
    this.plugin = plugin;
    String[] texts = rb.req.getParams().getParams(TYPE);
    List<StatsField> solrs = SolrInternals.statsFields(rb);
    for (int i = 0; texts != null && texts.length == solrs.size() && i < texts.length; i++) {
      byText.put(texts[i], solrs.get(i));
    }
  }

  /**
   * Call after Solr's component has prepared. {@code neededHits} is whether the set of hits was
   * wanted before.
   */
  public static void prepare(
      ResponseBuilder rb, Plugin plugin, SearchComponent owner, boolean neededHits) {
    StatsFacets request = new StatsFacets(rb, plugin);
    rb.req.getContext().put(plugin, request);
    ProductKey.requireOurComponents(rb);
    request.shard = new Shard(rb, plugin, request);
    if (!rb.isDistributed() && (rb.doStats || !request.shard.asked().isEmpty())) {
      rb.setNeedDocSet(neededHits || request.wantsCollectedHits());
    }
    if (rb.isDistributed()) {
      request.coordinator = new Coordinator(rb, plugin, owner, request, request.merged());
    }
    Replay.enter(
        rb,
        plugin,
        plan -> {
          request.shard.addTo(plan);
          request.offer(plan);
        });
  }

  public static StatsFacets of(ResponseBuilder rb, Plugin plugin) {
    return (StatsFacets) rb.req.getContext().get(plugin);
  }

  /** Under a collapse, statistics of variants have no use for them. */
  private boolean wantsCollectedHits() {
    return rb.req.getParams().get(ProductKey.PER) == null
        || Stream.concat(ids().stream(), shard.asked().stream())
            .map(domains::get)
            .anyMatch(domain -> domain == null || domain.key == null || !domain.key.isCollapsed());
  }

  private List<Facet> merged() {
    List<FacetId> ids = ids();
    Map<String, Long> keys =
        ids.stream().collect(Collectors.groupingBy(id -> id.key, Collectors.counting()));
    List<Facet> facets = new ArrayList<>();
    for (FacetId id : ids) {
      try {
        if (hasPercentiles(id) || domains.get(id).key != null) {
          SolrFallback.when(keys.get(id.key) > 1, "statistics with one key");
          facets.add(parseMerged(id));
        }
      } catch (SolrFallback reason) {
        if (domains.get(id).key != null) {
          throw Errors.unsupportedWithKeys(id, reason);
        }
        fallbacks.put(id, reason);
      }
    }
    return facets;
  }

  private Facet parseMerged(FacetId id) {
    return domains.get(id).key != null
        ? new StatsFacet(id, domains.get(id), rb.req, true)
        : FacetAttempt.orSolr(rb.req, () -> new StatsFacet(id, domains.get(id), rb.req, true));
  }

  private boolean hasPercentiles(FacetId id) {
    return domains.get(id).parsed.calculateStats(StatsField.Stat.percentiles);
  }

  public void process(Work solr) throws IOException {

    if (!rb.doStats && shard.asked().isEmpty()) {
      return;
    }
    CorePlan plan = new CorePlan(rb, plugin);
    shard.addTo(plan);
    Work ours =
        () -> {
          offer(plan);
          answer(plan);
        };
    // Solr's own component knows no keys.
    if (rb.doStats
        && shard.asked().isEmpty()
        && ids().stream().allMatch(id -> domains.get(id).key == null)) {
      plugin.audit.run(rb, section(), ours, solr);
    } else if (rb.doStats) {
      ours.run();
    }
    plan.run();
    shard.reply(plan);
  }

  private void offer(CorePlan plan) {
    offered = ids();
    offered.removeIf(shard.asked()::contains);
    for (FacetId id : offered) {
      plan.offer(
          id,
          () -> {
            StatsField field = domains.get(id).parsed;
            StatsFacet facet = new StatsFacet(id, domains.get(id), rb.req, false);
            SolrFallback.when(
                field.getIsShard()
                    && (facet.hasPercentiles()
                        || field.calculateStats(StatsField.Stat.cardinality)),
                "a sketch that Solr's coordinator merges");
            return facet;
          });
    }
  }

  private void answer(CorePlan plan) throws IOException {
    plan.run();
    Map<String, Object> results = new LinkedHashMap<>();
    for (FacetId id : offered) {
      results.put(id.key, plan.answer(id, reason -> solrsAnswer(id, reason)));
    }
    rb.rsp.add(section(), FieldStats.section(results));
  }

  private Object solrsAnswer(FacetId id, SolrFallback reason) throws IOException {
    StatsDomain domain = domains.get(id);
    NamedList<?> figures =
        domain.parsed.computeLocalStatsValues(domain.documents()).getStatsValues();
    if (figures.get("percentiles") != null) {
      Warnings.ofEstimates(rb, id, reason);
    }
    return figures;
  }

  public Coordinator coordinator() {
    return coordinator;
  }

  public void finishStage() {
    if (rb.doStats) {
      coordinator.finishStage(fallbacks);
    }
  }

  @Override
  public List<String> types() {
    return List.of(TYPE);
  }

  @Override
  public String section() {
    return "stats";
  }

  private List<FacetId> ids() {
    List<String> texts = rb.doStats ? Requests.values(rb.req.getParams(), TYPE) : List.of();
    return texts.stream().map(text -> identify(TYPE, text)).collect(Collectors.toList());
  }

  @Override
  public FacetId identify(String type, String text) {
    StatsField field = byText.computeIfAbsent(text, first -> new StatsField(rb, text));
    FacetId id = new FacetId(type, text, field.getOutputKey());
    domains.computeIfAbsent(id, first -> new StatsDomain(text, field, rb));
    return id;
  }

  @Override
  public Facet parseAsked(FacetId id) {
    HandlerParams handlerParams = HandlerParams.of(rb);
    SolrFallback.when(
        handlerParams.forbids(StatsParams.STATS) || !handlerParams.allows(id),
        "an invariant of the shard's handler");
    return parseMerged(id);
  }

  @Override
  public SearchComponent solrsComponent(ResponseBuilder aside) throws IOException {
    SearchComponent solr = new StatsComponent();
    solr.prepare(aside);
    return solr;
  }

  @Override
  public boolean wantsProof(FacetId id) {
    return rb.req.getParams().getBool("facet.exact", true);
  }

  @Override
  public List<String> pathOf(Facet facet) {
    return List.of(FIELDS, facet.id.key);
  }

  /** Solr has written the key, with what little it was sent. */
  @Override
  @SuppressWarnings("unchecked") // Each field's statistics are a list.
  public void put(Facet facet, Object result) {
    NamedList<?> section = (NamedList<?>) rb.rsp.getValues().get(section());
    NamedList<Object> fields = (NamedList<Object>) section.get(FIELDS);
    fields.setVal(fields.indexOf(facet.id.key, 0), result);
  }
}
