package lapidary.solr.domain;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Requests;
import lapidary.solr.major.Knn;
import org.apache.lucene.search.Query;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.QueryUtils;

/**
 * Lets {@code child.fq} come before a {@code {!knn}} picks its neighbours, as an {@code fq} does.
 */
final class Neighbours {
  private Neighbours() {}

  /**
   * @param join gives the filter for some of the child filters, or null for none
   */
  static void filterFirst(
      ResponseBuilder rb, Family family, Function<List<Condition>, Query> join) {
    // Solr hands its filters to no nested {!knn}, and to none that names its own.
    if (!Knn.isParser(rb.getQparser())
        || rb.getQparser().getLocalParams().getParams("preFilter") != null) {
      return;
    }
    SolrParams local = rb.getQparser().getLocalParams();
    Set<String> included = tags(local, "includeTags");
    List<Condition> kept = Condition.kept(family.filters, tags(local, "excludeTags"));
    kept.removeIf(filter -> !included.isEmpty() && Collections.disjoint(filter.tags, included));
    Query filter = join.apply(kept);
    if (filter == null) {
      return;
    }
    Query parsed = Family.parsedQuery(rb);
    Query nearest = QueryUtils.makeQueryable(parsed);
    Query before = rb.getQuery();
    Query after =
        Leaves.replace(before, leaf -> leaf == nearest ? filtered(rb, leaf, filter) : leaf);
    rb.setQuery(after);
    family.tags.of(before).forEach(tag -> Tags.register(rb.req, tag, () -> after));
  }

  private static Set<String> tags(SolrParams local, String name) {
    return Requests.values(local, name).stream()
        .flatMap(list -> Tags.split(list).stream())
        .collect(Collectors.toSet());
  }

  private static Query filtered(ResponseBuilder rb, Query nearest, Query filter) {
    Query filtered = Knn.refilter(rb.getQparser(), nearest, own -> both(own, filter));
    if (filtered == null) {
      throw Errors.badRequest(
          "child.fq cannot filter before this kind of vector query. Write it as fq={!parent"
              + " which=PARENTS}CHILDREN.");
    }
    return filtered;
  }

  private static Query both(Query own, Query filter) {
    return own == null ? filter : QueryUtils.combineQueryAndFilter(own, filter);
  }
}
