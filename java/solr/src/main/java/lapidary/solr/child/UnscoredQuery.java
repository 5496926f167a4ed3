package lapidary.solr.child;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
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
import org.apache.solr.handler.component.TermsComponent;
import org.apache.solr.search.PostFilter;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.facet.FacetModule;

/**
 * Runs a {@code q} that gives all hits the same score as a filter, when nobody sees the score. Solr
 * then intersects bit sets, where it would have scored every hit to find them in index order.
 */
final class UnscoredQuery {
  /** Others, such as elevation, may treat a query and a filter differently. */
  private static final Set<Class<?>> INDIFFERENT =
      Set.of(
          QueryComponent.class,
          org.apache.solr.handler.component.FacetComponent.class,
          FacetModule.class,
          MoreLikeThisComponent.class,
          HighlightComponent.class,
          org.apache.solr.handler.component.StatsComponent.class,
          ExpandComponent.class,
          TermsComponent.class,
          DebugComponent.class);

  private final ResponseBuilder rb;
  private final Query query;
  private final List<Query> filters;

  private UnscoredQuery(ResponseBuilder rb) {
    this.rb = rb;
    this.query = rb.getQuery();
    this.filters = rb.getFilters();
  }

  /** Returns null, and changes nothing, where the difference could show. */
  static UnscoredQuery moveToFilters(ResponseBuilder rb, boolean isImplied) {
    if (rb.isDistributed()
        || !scoresAlike(rb.getQuery(), rb.req.getSearcher())
        || isScoreSeen(rb)) {
      return null;
    }
    UnscoredQuery moved = new UnscoredQuery(rb);
    List<Query> all = new ArrayList<>(Objects.requireNonNullElse(moved.filters, List.of()));
    if (!isImplied) {
      all.add(moved.query);
    }
    rb.setFilters(all);
    rb.setQuery(new MatchAllDocsQuery());
    return moved;
  }

  /** Puts the query back, once the hits are found. */
  void restore() {
    rb.setQuery(query);
    rb.setFilters(filters);
  }

  private static boolean scoresAlike(Query query, SolrIndexSearcher searcher) {
    if (query instanceof TermQuery) {
      FieldInfo field = searcher.getFieldInfos().fieldInfo(((TermQuery) query).getTerm().field());
      return field != null && field.getIndexOptions() == IndexOptions.DOCS && !field.hasNorms();
    }
    return query instanceof NativeJoin || query instanceof ConstantScoreQuery;
  }

  private static boolean isScoreSeen(ResponseBuilder rb) {
    SolrParams params = rb.req.getParams();
    return (rb.getFieldFlags() & SolrIndexSearcher.GET_SCORES) != 0
        || rb.req.getSearcher().getFilterCache() == null
        || rb.grouping()
        || rb.getRankQuery() != null
        || Stream.of(
                "cursorMark",
                "fsv",
                "expand",
                "mlt",
                "minExactCount",
                "maxHitsAllowed",
                "segmentTerminateEarly",
                "canCancel")
            .anyMatch(name -> params.get(name) != null)
        || (rb.getFilters() != null
            && rb.getFilters().stream().anyMatch(PostFilter.class::isInstance))
        || !rb.components.stream().map(Object::getClass).allMatch(UnscoredQuery::isIndifferent);
  }

  private static boolean isIndifferent(Class<?> component) {
    return INDIFFERENT.contains(component) || component.getPackageName().equals("lapidary.solr");
  }
}
