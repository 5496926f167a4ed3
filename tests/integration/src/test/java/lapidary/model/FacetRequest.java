package lapidary.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import lapidary.harness.Params;

/** A search with child facets: the parameters to send, and the answer to expect. */
public final class FacetRequest {
  private final Search search;
  private final List<ChildFacet> facets = new ArrayList<>();
  private final Map<String, String> globalOptions = new HashMap<>();
  private final Map<String, Map<String, String>> fieldOptions = new HashMap<>();
  private Params parameters;

  /** A request with no facets yet. */
  public FacetRequest(Search search) {
    this.search = search;
    this.parameters = search.parameters();
  }

  /** Adds a facet, as it is now. */
  public FacetRequest withFacet(ChildFacet facet) {
    facets.add(facet);
    return withParameter("child.facet.field", facet.parameter());
  }

  /** Sets an option for all child facets, once. */
  public FacetRequest withOption(String name, String value) {
    globalOptions.putIfAbsent(name, value);
    return withParameter("child.facet." + name, value);
  }

  /** Sets an option for the child facets on one field, once. */
  public FacetRequest withFieldOption(String field, String name, String value) {
    fieldOptions.computeIfAbsent(field, unused -> new HashMap<>()).putIfAbsent(name, value);
    return withParameter("f." + field + ".child.facet." + name, value);
  }

  /** Adds a parameter that does not change the expected answer. */
  public FacetRequest withParameter(String name, String value) {
    parameters = parameters.add(name, value);
    return this;
  }

  /** What to send. */
  public Params parameters() {
    return parameters;
  }

  /**
   * The expected facets by key, in request order.
   *
   * @param valuesOf the values that the index knows for a field, in index order; those that no
   *     counted child holds show with {@code mincount=0}
   */
  public Map<String, List<Bucket>> expected(
      Catalogue catalogue, Function<String, Collection<String>> valuesOf) {
    Map<String, List<Bucket>> answer = new LinkedHashMap<>();
    for (ChildFacet facet : facets) {
      Map<String, Integer> counts = search.count(catalogue, facet.field());
      answer.put(
          facet.key(), facet.select(optionsOf(facet), counts, valuesOf.apply(facet.field())));
    }
    return answer;
  }

  /** As in Solr, a per-field option beats a local one, which beats a global one. */
  private FacetOptions optionsOf(ChildFacet facet) {
    Map<String, String> options = new HashMap<>(globalOptions);
    options.putAll(facet.localOptions());
    options.putAll(fieldOptions.getOrDefault(facet.field(), Map.of()));
    return new FacetOptions(options);
  }
}
