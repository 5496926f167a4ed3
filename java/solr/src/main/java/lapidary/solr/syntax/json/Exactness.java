package lapidary.solr.syntax.json;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.search.facet.FacetRequest;

/** Whether a request wants a facet to be across shards what it would be on one core. */
final class Exactness {
  private Exactness() {}

  /** True if it asks so of any terms facet in it. Needs no stack, however deep the request is. */
  static boolean isWanted(FacetRequest top, Object json, SolrParams params) {
    Deque<Map.Entry<FacetRequest, Object>> open = new ArrayDeque<>(List.of(Map.entry(top, json)));
    while (!open.isEmpty()) {
      FacetRequest facet = open.peek().getKey();
      Map<?, ?> settings = SubFacet.settings(open.pop().getValue());
      if (facet instanceof org.apache.solr.search.facet.FacetField && isWanted(settings, params)) {
        return true;
      }
      facet
          .getSubFacets()
          .forEach(
              (key, sub) ->
                  open.push(Map.entry(sub, ((Map<?, ?>) settings.get("facet")).get(key))));
    }
    return false;
  }

  private static boolean isWanted(Map<?, ?> terms, SolrParams params) {
    Object own = terms.get("exact");
    return own instanceof Boolean
        ? (Boolean) own
        : params.getFieldBool(String.valueOf(TermsSettings.fieldName(terms)), "facet.exact", false);
  }
}
