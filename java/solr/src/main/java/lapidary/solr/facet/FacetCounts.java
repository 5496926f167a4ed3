package lapidary.solr.facet;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.response.SolrQueryResponse;

/** The {@code facet_counts} section of a response. */
public final class FacetCounts {
  public static final String NAME = "facet_counts";
  private static final List<String> STANDARD_SECTIONS =
      List.of("facet_queries", "facet_fields", "facet_ranges", "facet_intervals", "facet_heatmaps");

  private FacetCounts() {}

  /** Adds a result after those that are there. */
  public static void add(SolrQueryResponse response, String section, String key, Object result) {
    section(response, section).add(key, result);
  }

  /** Puts the facets that were taken from Solr back among Solr's, in the order of the request. */
  public static void orderAsRequested(ResponseBuilder rb, List<FacetParam> taken) {
    Map.of(FacetParams.FACET_FIELD, "facet_fields", FacetParams.FACET_PIVOT, "facet_pivot")
        .forEach(
            (type, section) -> {
              if (taken.stream().anyMatch(facet -> facet.type.equals(type))) {
                List<String> keys =
                    FacetParam.all(type, rb.req.getParams()).stream()
                        .map(facet -> facet.key)
                        .collect(Collectors.toList());
                order(section(rb.rsp, section), keys);
              }
            });
  }

  /** Results with one key keep their order, and other keys come last. */
  private static void order(NamedList<Object> results, List<String> keys) {
    NamedList<Object> unordered = results.clone();
    results.clear();
    for (String key : keys) {
      int index = unordered.indexOf(key, 0);
      if (index >= 0) {
        results.add(key, unordered.remove(index));
      }
    }
    unordered.forEach(results::add);
  }

  private static NamedList<Object> section(SolrQueryResponse response, String section) {
    if (response.getValues().get(NAME) == null) {
      NamedList<Object> empty = new SimpleOrderedMap<>();
      STANDARD_SECTIONS.forEach(name -> empty.add(name, new SimpleOrderedMap<>()));
      response.add(NAME, empty);
    }
    return ownCopy(ownCopy(response.getValues(), NAME), section);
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
