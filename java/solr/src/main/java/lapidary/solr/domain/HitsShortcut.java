package lapidary.solr.domain;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import lapidary.solr.host.Requests;
import lapidary.solr.plan.Matches;
import lapidary.solr.query.ChildJoinQuery;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.DebugComponent;
import org.apache.solr.handler.component.ExpandComponent;
import org.apache.solr.handler.component.HighlightComponent;
import org.apache.solr.handler.component.MoreLikeThisComponent;
import org.apache.solr.handler.component.QueryComponent;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.SpellCheckComponent;
import org.apache.solr.handler.component.TermsComponent;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.PostFilter;
import org.apache.solr.search.SolrCache;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.facet.FacetModule;

/**
 * Spares Solr a {@code q} that scores all hits alike and says no more than a native join: Solr then
 * takes its hits from a bit set, and the child query is searched once for hits and facets. The
 * query is away only while Solr's query component runs, and only where that is known not to show.
 */
final class HitsShortcut {
  /** None of these reads the query while it prepares. */
  private static final Set<Class<?>> KNOWN_COMPONENTS =
      Set.of(
          QueryComponent.class,
          FacetModule.class,
          MoreLikeThisComponent.class,
          HighlightComponent.class,
          org.apache.solr.handler.component.StatsComponent.class,
          ExpandComponent.class,
          TermsComponent.class,
          SpellCheckComponent.class,
          DebugComponent.class);

  /** Each makes the hits depend on how they are collected, or on how long that takes. */
  private static final List<String> COLLECTING_PARAMETERS =
      List.of(
          "cursorMark",
          "fsv",
          "ids",
          "shards.purpose",
          "minExactCount",
          "maxHitsAllowed",
          "segmentTerminateEarly",
          "canCancel",
          "timeAllowed",
          "cpuAllowed",
          "memAllowed");

  private final ResponseBuilder rb;
  private final Query query;
  private final List<Query> filters;

  private HitsShortcut(ResponseBuilder rb, Query standIn) {
    this.rb = rb;
    this.query = rb.getQuery();
    this.filters = rb.getFilters();
    if (standIn != null) {
      List<Query> all = new ArrayList<>(Objects.requireNonNullElse(filters, List.of()));
      all.add(standIn);
      rb.setFilters(all);
    }
    rb.setQuery(new MatchAllDocsQuery());
  }

  /** Returns null, and changes nothing, unless the shortcut is safe and of use. */
  static HitsShortcut take(
      ResponseBuilder rb, SearchComponent caller, Family family, boolean isJoined) {
    Query query = rb.getQuery();
    ParentClause clause = family.clauses.isEmpty() ? null : family.clauses.get(0);
    boolean isTheClause =
        clause != null
            && clause.query == query
            && !clause.isScored()
            && family.parents.equals(clause.parents);
    boolean isTheMask =
        query.equals(family.parentQuery) && scoresAlike(query, rb.req.getSearcher());
    boolean isOfUse =
        isJoined
            ? isTheClause || isTheMask
            : isTheClause && !clause.conditions.isEmpty() && !isInFilterCache(rb, query);
    if (!isOfUse || !isSafe(rb, caller)) {
      return null;
    } else if (isJoined) {
      return new HitsShortcut(rb, null);
    }
    ChildJoinQuery join = new ChildJoinQuery(family.parents, Condition.all(clause.conditions));
    return join.agreesWithLucene(rb.req.getSearcher())
        ? new HitsShortcut(rb, Matches.uncached(join))
        : null;
  }

  /** Puts the query back, once the hits are found. */
  void leave() {
    rb.setQuery(query);
    rb.setFilters(filters);
  }

  private static boolean isSafe(ResponseBuilder rb, SearchComponent caller) {
    SolrParams params = rb.req.getParams();
    int place = rb.components.indexOf(caller);
    return !rb.isDistributed()
        && !Requests.isShard(params)
        && place > 0
        && rb.components.get(place - 1).getClass() == QueryComponent.class
        && rb.components.subList(place + 1, rb.components.size()).stream()
            .allMatch(HitsShortcut::isKnown)
        && (rb.getFieldFlags() & SolrIndexSearcher.GET_SCORES) == 0
        // A transformer, such as [explain], is given the query that was run.
        && rb.rsp.getReturnFields().getTransformer() == null
        && rb.req.getSearcher().getFilterCache() != null
        && !rb.grouping()
        && rb.getRankQuery() == null
        && COLLECTING_PARAMETERS.stream().allMatch(name -> params.get(name) == null)
        && (rb.getFilters() == null
            || rb.getFilters().stream().noneMatch(PostFilter.class::isInstance));
  }

  private static boolean isKnown(SearchComponent component) {
    return KNOWN_COMPONENTS.contains(component.getClass())
        || component.getClass().getPackageName().equals("lapidary.solr");
  }

  private static boolean scoresAlike(Query query, SolrIndexSearcher searcher) {
    if (query instanceof TermQuery) {
      FieldInfo field = searcher.getFieldInfos().fieldInfo(((TermQuery) query).getTerm().field());
      return field != null && field.getIndexOptions() == IndexOptions.DOCS && !field.hasNorms();
    }
    return query instanceof ConstantScoreQuery;
  }

  /** Solr has answered the query before, and its caches are keyed on it as it is. */
  private static boolean isInFilterCache(ResponseBuilder rb, Query query) {
    SolrCache<Query, DocSet> cache = rb.req.getSearcher().getFilterCache();
    return cache != null && cache.get(query) != null;
  }
}
