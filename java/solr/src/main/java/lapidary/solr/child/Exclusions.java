package lapidary.solr.child;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.solr.host.Tags;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.StrUtils;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.QueryParsing;
import org.apache.solr.search.SyntaxError;

/** Finds the sets of tags that a request's facets, other than child facets, exclude. */
final class Exclusions {
  private static final List<String> PARAMETERS =
      List.of(
          "facet.field",
          "facet.query",
          "facet.range",
          "facet.pivot",
          "facet.tree",
          "facet.interval",
          "facet.heatmap",
          "stats.field");

  private Exclusions() {}

  static Set<Set<String>> ofSolrFacets(SolrQueryRequest request) {
    Set<Set<String>> found = new LinkedHashSet<>();
    SolrParams params = request.getParams();
    for (String name : PARAMETERS) {
      // A shard gets the facets that Lapidary merges under a name of their own.
      for (String spelling : List.of(name, "lapidary." + name)) {
        for (String text : Objects.requireNonNullElse(params.getParams(spelling), new String[0])) {
          found.add(localExclusions(text, params));
        }
      }
    }
    if (request.getJSON() != null) {
      collect(request.getJSON().get("facet"), found);
    }
    found.remove(Set.of());
    return found;
  }

  private static Set<String> localExclusions(String text, SolrParams params) {
    try {
      SolrParams local = QueryParsing.getLocalParams(text, params);
      return Tags.split(local == null ? null : local.get(CommonParams.EXCLUDE));
    } catch (SyntaxError reportedByTheFacetItself) {
      return Set.of();
    }
  }

  private static void collect(Object json, Set<Set<String>> found) {
    if (json instanceof Map) {
      Object tags = ((Map<?, ?>) json).get("excludeTags");
      if (tags instanceof List) {
        found.add(((List<?>) tags).stream().map(String::valueOf).collect(Collectors.toSet()));
      } else if (tags instanceof String) {
        found.add(
            StrUtils.splitSmart((String) tags, ",", true).stream()
                .map(String::trim)
                .collect(Collectors.toSet()));
      }
      ((Map<?, ?>) json).values().forEach(value -> collect(value, found));
    }
  }
}
