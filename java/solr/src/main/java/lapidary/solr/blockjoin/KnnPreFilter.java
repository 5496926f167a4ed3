package lapidary.solr.blockjoin;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.solr.compat.Knn;
import lapidary.solr.request.Errors;
import lapidary.solr.request.Requests;
import lapidary.solr.request.Tags;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.QueryUtils;

/**
 * Lets {@code child.fq} come before a {@code {!knn}} picks its neighbours, as an {@code fq} does.
 */
final class KnnPreFilter {
  private KnnPreFilter() {}

  /**
   * The query of a search for the nearest parents, or null for any other. Solr hands its filters to
   * no nested {@code {!knn}}, and to none that names its own.
   */
  static Query nearestParents(ResponseBuilder search) {
    return Knn.isParser(search.getQparser())
            && search.getQparser().getLocalParams().getParams("preFilter") == null
        ? QueryUtils.makeQueryable(BlockJoinSpec.parsedQuery(search))
        : null;
  }

  /**
   * Those of some child filters that the search's {@code includeTags} and {@code excludeTags}
   * leave.
   */
  static List<Condition> wantedBy(ResponseBuilder search, List<Condition> filters) {
    SolrParams local = search.getQparser().getLocalParams();
    Set<String> included = tags(local, "includeTags");
    List<Condition> kept = Condition.kept(filters, tags(local, "excludeTags"));
    kept.removeIf(filter -> !included.isEmpty() && Collections.disjoint(filter.tags, included));
    return kept;
  }

  private static Set<String> tags(SolrParams local, String name) {
    return Requests.values(local, name).stream()
        .flatMap(list -> Tags.split(list).stream())
        .collect(Collectors.toSet());
  }

  static boolean isIn(Query query) {
    return Leaves.has(query, KnnPreFilter::isKnn);
  }

  /**
   * Gives a filter to each {@code {!knn}} in a query. With null for none, the query stays as it is.
   */
  static Query apply(Query query, Query filter) {
    return filter == null
        ? query
        : Leaves.replace(query, leaf -> isKnn(leaf) ? filtered(leaf, filter) : leaf);
  }

  private static boolean isKnn(Query query) {
    // Lucene's wrappers for seeds and for an early end have no public superclass.
    return query instanceof KnnFloatVectorQuery
        || query instanceof KnnByteVectorQuery
        || query.getClass().getSimpleName().endsWith("KnnVectorQuery");
  }

  private static Query filtered(Query nearest, Query filter) {
    Query filtered =
        Knn.refilter(
            nearest, own -> own == null ? filter : QueryUtils.combineQueryAndFilter(own, filter));
    if (filtered == null) {
      throw Errors.badRequest(
          "child.fq cannot filter before this kind of vector query. Write it as fq={!parent"
              + " which=PARENTS}CHILDREN, or as the preFilter of a {!knn} over children.");
    }
    return filtered;
  }
}
