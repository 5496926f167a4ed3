package lapidary.solr.plan;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import lapidary.lucene.engine.Outcome;
import lapidary.lucene.engine.Plan;
import lapidary.solr.host.Pipeline;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.ShardBrief;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.search.DocListAndSet;
import org.apache.solr.search.DocSet;

/**
 * Counts a request's facets on another core while Solr scores and ranks its hits. That takes the
 * hits before the search, so it is done only where they cost a fraction of it. All components'
 * facets then make one plan.
 */
public final class HeadStart {
  /** Fewer hits are counted in less time than it takes to hand them to another thread. */
  private static final int LEAST_HITS = Integer.getInteger("lapidary.headStartHits", 1 << 12);

  /** Reads a component's facets into a plan, as the component would after the search. */
  public interface Offer {
    void to(CorePlan plan) throws IOException;
  }

  private final ResponseBuilder rb;
  private final Map<Plugin, Offer> offers = new LinkedHashMap<>();
  private final Map<Plugin, CorePlan> plans = new LinkedHashMap<>();

  /** Both are null unless counting has started, and has not been waited for. */
  private DocSet hits;

  private Supplier<List<Outcome>> outcomes;

  private HeadStart(ResponseBuilder rb) {
    this.rb = rb;
  }

  public static HeadStart of(ResponseBuilder rb) {
    return (HeadStart)
        rb.req.getContext().computeIfAbsent(HeadStart.class, key -> new HeadStart(rb));
  }

  /** Call last in {@code prepare}. */
  public void enter(SearchComponent component, Plugin plugin, Offer offer) {
    offers.put(plugin, offer);
    if (rb.isNeedDocSet() && Pipeline.isLastOfOurs(rb, component) && isSafe()) {
      try (Counting counting = Counting.on(rb.req.getSearcher())) {
        DocSet found = counting.session.hasIdleCore() ? findHits(counting) : null;
        if (found != null) {
          start(found, counting);
        }
      } catch (IOException | RuntimeException raisedAgainInItsTurn) {
        plans.clear();
      } finally {
        rb.setResults(null);
      }
    }
  }

  private boolean isSafe() {
    // Solr ranks nothing for the one, and another shortcut may have put it in place of the query.
    return rb.getQuery() != null
        && !(rb.getQuery() instanceof MatchAllDocsQuery)
        && rb.getSortSpec() != null
        && rb.getSortSpec().getCount() > 0
        && ShardBrief.isNativeWanted(rb.req.getParams())
        && offers.keySet().stream().noneMatch(plugin -> plugin.audit.isOn())
        && Pipeline.searchesPlainlyBefore(rb, 1)
        // Any other filter would be run twice.
        && (rb.getFilters() == null || rb.getFilters().stream().allMatch(Matches::isCached));
  }

  /** Null where they are few, or would take a search. */
  private DocSet findHits(Counting counting) throws IOException {
    DocSet matches = counting.matches.quickly(rb.getQuery(), LEAST_HITS);
    if (matches == null || rb.getFilters() == null || rb.getFilters().isEmpty()) {
      // Solr keeps the hits of an unfiltered search, for the filters that the user will add next.
      return matches == null ? null : counting.matches.share(rb.getQuery());
    }
    return matches.intersection(counting.searcher.getDocSet(rb.getFilters()));
  }

  private void start(DocSet found, Counting counting) throws IOException {
    DocListAndSet early = new DocListAndSet();
    early.docSet = found;
    rb.setResults(early);
    Plan all = new Plan();
    for (Map.Entry<Plugin, Offer> offer : offers.entrySet()) {
      CorePlan plan = new CorePlan(rb, offer.getKey());
      offer.getValue().to(plan);
      plan.addTo(all, counting);
      plans.put(offer.getKey(), plan);
    }
    outcomes = all.start(counting.session);
    hits = found;
    rb.setNeedDocSet(false);
  }

  /** Whether the request's facets were counted while Solr searched. */
  boolean wasTaken() {
    return !plans.isEmpty();
  }

  /**
   * Call first in {@code process}. Returns the component's plan with all its facets counted, or
   * null if they have not been offered yet.
   */
  public CorePlan finish(Plugin plugin) {
    if (outcomes != null) {
      rb.setNeedDocSet(true);
      rb.getResults().docSet = hits;
      try (Counting counting = Counting.on(rb.req.getSearcher())) {
        plans.values().forEach(plan -> plan.take(outcomes, counting));
      }
      outcomes = null;
      hits = null;
    }
    return plans.get(plugin);
  }
}
