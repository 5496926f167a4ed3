package lapidary.solr.plan;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import lapidary.lucene.engine.plan.Outcome;
import lapidary.lucene.engine.plan.Plan;
import lapidary.solr.component.Plugin;
import lapidary.solr.domain.Domains;
import lapidary.solr.request.CoordinatorParams;
import lapidary.solr.search.Counting;
import lapidary.solr.search.Matches;
import lapidary.solr.search.Pipeline;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.search.DocListAndSet;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.stats.LocalStatsCache;

/**
 * Counts a request's facets on another core while Solr scores and ranks its hits. That takes the
 * hits before the search, so it is done only where they cost a fraction of it. All components'
 * facets then make one plan, as they also do after a search where only the hits stood in the way.
 */
public final class HeadStart {
  /** Fewer hits are counted in less time than it takes to hand them to another thread. */
  private static final int LEAST_HITS = Integer.getInteger("lapidary.headStartHits", 1 << 10);

  /** Past this many postings for each document of the filters, Solr skips most of them. */
  private static final int POSTINGS_PER_FILTERED = 8;

  /** Reads a component's facets into a plan, as the component would after the search. */
  public interface Offer {
    void to(CorePlan plan) throws IOException;
  }

  private final ResponseBuilder rb;
  private final Map<Plugin, Offer> offers = new LinkedHashMap<>();
  private final Map<Plugin, CorePlan> plans = new LinkedHashMap<>();

  private DocSet hits;

  /** Null unless counting has started, and has not been waited for. */
  private Supplier<List<Outcome>> outcomes;

  /** What the filters leave, once that is needed. */
  private DocSet filtered;

  /** Whether the components' facets may still be read together, in the first one's turn. */
  private boolean mayJoin;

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
    mayJoin =
        rb.getQuery() != null
            && rb.isNeedDocSet()
            && Pipeline.isLastOfOurs(rb, component)
            && isSafe();
    if (mayJoin && ranks()) {
      try (Counting counting = Counting.on(rb.req.getSearcher())) {
        boolean pays = counting.endsWithRequest && counting.session.hasIdleCore();
        Matches.Prospect prospect = pays ? counting.matches.prospect(rb.getQuery()) : null;
        if (prospect != null && isWorthFinding(prospect.size)) {
          start(findHits(prospect), counting);
        }
      } catch (IOException | RuntimeException raisedAgainInItsTurn) {
        plans.clear();
      } finally {

        rb.setResults(null);
        Domains.of(rb).forgetLookUps();
      }
    }
  }

  private boolean ranks() {
    // Solr ranks nothing for the one, and another shortcut may have put it in place of the query.
    return !(rb.getQuery() instanceof MatchAllDocsQuery)
        && rb.getSortSpec() != null
        && rb.getSortSpec().getCount() > 0;
  }

  private boolean isSafe() {
    return CoordinatorParams.isNativeWanted(rb.req.getParams())
        && offers.keySet().stream().noneMatch(plugin -> plugin.audit.isOn())
        && Pipeline.searchesPlainlyBefore(rb, 1)
        // Any other source of scores is set up only just before the search.
        && rb.req.getSearcher().getStatsCache() instanceof LocalStatsCache
        // Any other filter would be run twice.
        && (rb.getFilters() == null || rb.getFilters().stream().allMatch(Matches::isCached));
  }

  /** Solr still collects the hits too, since that is a part of its cache's key for the search. */
  private DocSet findHits(Matches.Prospect prospect) throws IOException {
    DocSet matches = prospect.matches.get();
    return filtered == null ? matches : matches.intersection(filtered);
  }

  private boolean isWorthFinding(long matches) throws IOException {
    if (matches >= LEAST_HITS
        && filtered == null
        && rb.getFilters() != null
        && !rb.getFilters().isEmpty()) {
      filtered = rb.req.getSearcher().getDocSet(rb.getFilters());
    }
    return matches >= LEAST_HITS
        && (filtered == null
            || filtered.size() >= Math.max(LEAST_HITS, matches / POSTINGS_PER_FILTERED));
  }

  private void start(DocSet found, Counting counting) throws IOException {

    mayJoin = false;
    DocListAndSet early = new DocListAndSet();
    early.docSet = found;
    rb.setResults(early);
    Plan all = readAll(counting);
    outcomes = all.start(counting.session);
    hits = found;
  }

  private Plan readAll(Counting counting) throws IOException {
    Plan all = new Plan();
    for (Map.Entry<Plugin, Offer> offer : offers.entrySet()) {
      CorePlan plan = new CorePlan(rb, offer.getKey());
      offer.getValue().to(plan);
      plan.addTo(all, counting);
      plans.put(offer.getKey(), plan);
    }
    return all;
  }

  /** Statistics take one core, and other facets can have the rest meanwhile. */
  private void join() {
    try (Counting counting = Counting.on(rb.req.getSearcher())) {
      Plan all = readAll(counting);
      Supplier<List<Outcome>> finished = awaited(() -> all.run(counting.session));
      plans.values().forEach(plan -> plan.take(finished, counting));
    } catch (IOException | RuntimeException raisedAgainInItsTurn) {
      plans.clear();
    }
  }

  /** Whether the request's facets were counted while Solr searched. */
  boolean wasTaken() {
    return hits != null && !plans.isEmpty();
  }

  /**
   * Call first in {@code process}. Returns the component's plan with all its facets counted, or
   * null if they have not been offered yet.
   */
  public CorePlan finish(Plugin plugin) throws IOException {
    if (mayJoin && rb.doStats && rb.doFacets && rb.getResults().docSet.size() >= LEAST_HITS) {
      join();
    }
    mayJoin = false;
    if (outcomes != null) {
      // One component may make room, which would cancel the work of all.
      Supplier<List<Outcome>> finished = awaited(outcomes);
      outcomes = null;

      try (Counting counting = Counting.on(rb.req.getSearcher())) {
        // A search that ended early can have left a part of the matches in the filter cache.
        if (rb.getResults().docSet.size() == hits.size()) {
          counting.alias(rb.getResults().docSet, hits);
        } else {
          plans.clear();
        }
        plans.values().forEach(plan -> plan.take(finished, counting));
      }
    }
    return plans.get(plugin);
  }

  private static <T> Supplier<T> awaited(Supplier<T> work) {
    try {
      T result = work.get();
      return () -> result;
    } catch (RuntimeException e) {
      return () -> {
        throw e;
      };
    }
  }
}
