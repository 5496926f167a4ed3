package lapidary.solr.json;

import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import lapidary.solr.host.PassOn;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.facet.FacetQuery;
import org.apache.solr.search.facet.FacetRequest;

/** A facet whose buckets have statistics and further facets. */
abstract class Node {
  /** In the order of the request. */
  final Map<String, Stat> stats = new LinkedHashMap<>();

  final Map<String, Node> subFacets = new LinkedHashMap<>();
  final Domain domain;
  private final FacetRequest parsed;

  /**
   * @param settings the facet's JSON
   * @param members the JSON of its statistics and sub-facets
   * @param only the one of those that is wanted, or null for all
   */
  Node(
      FacetRequest parsed,
      Map<?, ?> settings,
      Map<?, ?> members,
      String only,
      SolrQueryRequest request) {
    PassOn.when(Boolean.TRUE.equals(members.get("processEmpty")), "processEmpty");
    this.parsed = parsed;
    this.domain = new Domain(settings, request);
    parsed
        .getFacetStats()
        .forEach(
            (key, stat) -> {
              if (only == null || only.equals(key)) {
                stats.put(key, Stat.of(stat, request));
              }
            });
    parsed
        .getSubFacets()
        .forEach(
            (key, facet) -> {
              if (only == null || only.equals(key)) {
                subFacets.put(key, of(facet, (Map<?, ?>) members.get(key), request));
              }
            });
  }

  /** Takes either of {@code {type: terms, field: f}} and {@code {terms: {field: f}}}. */
  private static Node of(FacetRequest parsed, Map<?, ?> json, SolrQueryRequest request) {
    Object body = json.size() == 1 ? json.values().iterator().next() : json;
    Map<?, ?> settings =
        body instanceof Map ? (Map<?, ?>) body : Collections.singletonMap("field", body);
    Map<?, ?> members = Objects.requireNonNullElse((Map<?, ?>) settings.get("facet"), Map.of());
    if (parsed instanceof FacetQuery) {
      return new QueryNode((FacetQuery) parsed, settings, members, request);
    }
    PassOn.when(
        !(parsed instanceof org.apache.solr.search.facet.FacetField),
        "a facet that is neither terms nor query");
    return new TermsNode(parsed, settings, members, request);
  }

  abstract NamedList<Object> answer(Context context, Refinement refinement) throws IOException;

  final void addSubFacets(
      NamedList<Object> bucket, Context context, boolean isEmpty, Refinement refinement)
      throws IOException {
    for (Map.Entry<String, Node> sub : subFacets.entrySet()) {
      Refinement wanted = refinement.under(sub.getKey());
      if (wanted != null && (!isEmpty || sub.getValue().parsed.canProduceFromEmpty())) {
        bucket.add(sub.getKey(), sub.getValue().answer(context, wanted));
      }
    }
  }
}
