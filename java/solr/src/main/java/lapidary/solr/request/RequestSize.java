package lapidary.solr.request;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.request.SolrQueryRequest;

/** Counts a request's facets and child filters, before anything has parsed them. */
public final class RequestSize {
  private static final List<String> OF_CHILDREN =
      List.of(
          "child.fq",
          "child.facet.field",
          "child.facet.range",
          "child.facet.pivot",
          "child.facet.tree",
          "child.facet.query",
          "child.stats.field");

  public static final List<String> OF_SOLRS_COMPONENT =
      List.of(
          FacetParams.FACET_FIELD,
          FacetParams.FACET_PIVOT,
          FacetParams.FACET_QUERY,
          FacetParams.FACET_RANGE,
          FacetParams.FACET_INTERVAL,
          FacetParams.FACET_HEATMAP);

  private RequestSize() {}

  /** With {@code lapidary=false}, what Solr answers is Solr's to limit. */
  public static long of(SolrQueryRequest request) {
    SolrParams params = request.getParams();
    boolean hasFacets = params.getBool(FacetParams.FACET, false);
    long ours =
        values(params, OF_CHILDREN) + (hasFacets ? values(params, List.of("facet.tree")) : 0);
    if (!CoordinatorParams.isNativeWanted(params)) {
      return ours;
    }
    boolean hasStats = params.getBool(StatsParams.STATS, false);
    return ours
        + (hasFacets ? values(params, OF_SOLRS_COMPONENT) : 0)
        + (hasStats ? values(params, List.of(StatsParams.STATS_FIELD)) : 0)
        + (request.getJSON() == null ? 0 : inJson(request.getJSON()));
  }

  private static long values(SolrParams params, List<String> names) {
    return names.stream()
        .map(params::getParams)
        .mapToLong(values -> values == null ? 0 : values.length)
        .sum();
  }

  /** Facets and functions at any depth. It needs no stack, however deep they go. */
  private static long inJson(Map<?, ?> json) {
    long facets = 0;
    Deque<Object> open = new ArrayDeque<>(List.of(json));
    while (!open.isEmpty()) {
      Map<?, ?> settings = (Map<?, ?>) open.pop();
      if (settings.get("facet") instanceof Map) {
        for (Object member : ((Map<?, ?>) settings.get("facet")).values()) {
          facets += member instanceof Boolean ? 0 : 1;
          if (member instanceof Map) {
            open.push(member);
          }
        }
      } else if (settings != json && settings.size() == 1) {
        // The form {terms: {field: f}}.
        settings.values().stream().filter(Map.class::isInstance).forEach(open::push);
      }
    }
    return facets;
  }
}
