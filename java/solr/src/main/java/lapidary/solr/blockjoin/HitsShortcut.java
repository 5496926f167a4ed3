package lapidary.solr.blockjoin;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import lapidary.solr.query.ChildJoinQuery;
import lapidary.solr.search.Matches;
import lapidary.solr.search.Pipeline;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.SolrCache;
import org.apache.solr.search.SolrIndexSearcher;

/**
 * Spares Solr a {@code q} that scores all hits alike and says no more than a native join: Solr then
 * takes its hits from a bit set, and the child query is searched once for hits and facets. The
 * query is away only while Solr's query component runs, and only where that is known not to show.
 */
public final class HitsShortcut {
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
  public static HitsShortcut take(
      ResponseBuilder rb, SearchComponent caller, BlockJoinSpec spec, boolean isJoined) {
    Query query = rb.getQuery();
    ParentClause clause = spec.clauses.isEmpty() ? null : spec.clauses.get(0);
    boolean isTheClause =
        clause != null
            && clause.query == query
            && !clause.isScored()
            && spec.parents.equals(clause.parents);
    boolean isTheMask = query.equals(spec.parentQuery) && scoresAlike(query, rb.req.getSearcher());
    boolean isOfUse =
        isJoined
            ? isTheClause || isTheMask
            : isTheClause && !clause.conditions.isEmpty() && !isInFilterCache(rb, query);
    if (!isOfUse || !isSafe(rb, caller)) {
      return null;
    } else if (isJoined) {
      return new HitsShortcut(rb, null);
    }
    ChildJoinQuery join = new ChildJoinQuery(spec.parents, Condition.all(clause.conditions));
    return join.agreesWithLucene(rb.req.getSearcher())
        ? new HitsShortcut(rb, Matches.uncached(join))
        : null;
  }

  /** Puts the query back, once the hits are found. */
  public void leave() {
    rb.setQuery(query);
    rb.setFilters(filters);
  }

  private static boolean isSafe(ResponseBuilder rb, SearchComponent caller) {
    return (rb.getFieldFlags() & SolrIndexSearcher.GET_SCORES) == 0
        // A transformer, such as [explain], is given the query that was run.
        && rb.rsp.getReturnFields().getTransformer() == null
        && Pipeline.searchesPlainlyBefore(rb, rb.components.indexOf(caller));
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
