package lapidary.solr.facet;

import java.util.List;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.response.SolrQueryResponse;

/** The {@code facet_counts} section of a response. */
final class FacetCounts {
  private static final String NAME = "facet_counts";
  private static final List<String> STANDARD_SECTIONS =
      List.of("facet_queries", "facet_fields", "facet_ranges", "facet_intervals", "facet_heatmaps");

  private FacetCounts() {}

  /** Adds a result after those that are there. */
  static void add(SolrQueryResponse response, String section, String key, Object result) {
    if (response.getValues().get(NAME) == null) {
      NamedList<Object> empty = new SimpleOrderedMap<>();
      STANDARD_SECTIONS.forEach(name -> empty.add(name, new SimpleOrderedMap<>()));
      response.add(NAME, empty);
    }
    ownCopy(ownCopy(response.getValues(), NAME), section).add(key, result);
  }

  /** Solr shares immutable empty lists between responses, so a list is replaced to be changed. */
  private static NamedList<Object> ownCopy(NamedList<Object> parent, String name) {
    NamedList<Object> copy = new SimpleOrderedMap<>();
    int index = parent.indexOf(name, 0);
    if (index < 0) {
      parent.add(name, copy);
    } else {
      NamedList<?> present = (NamedList<?>) parent.setVal(index, copy);
      for (int i = 0; i < present.size(); i++) {
        copy.add(present.getName(i), present.getVal(i));
      }
    }
    return copy;
  }
}
