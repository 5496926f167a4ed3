package lapidary.solr.facet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Limits;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SolrQueryRequest;

/** Reads the parameters that name facets. */
final class FacetParsers {
  private FacetParsers() {}

  static List<Facet> parseChild(ResponseBuilder rb, Limits limits) {
    SolrQueryRequest request = rb.req;
    List<Facet> facets = new ArrayList<>();
    SolrParams params = request.getParams();
    distinct(params, FacetParams.FACET_FIELD)
        .forEach(param -> facets.add(new FieldFacet(param, request.getSchema())));
    distinct(params, FacetParams.FACET_RANGE)
        .forEach(param -> facets.add(new RangeFacet(param, request, limits)));
    distinct(params, TreeFacet.PARAMETER)
        .forEach(param -> facets.add(new TreeFacet(param, rb, limits)));
    return facets;
  }

  /** The facets without {@code child.} that only Lapidary has. */
  static List<Facet> parsePlain(ResponseBuilder rb, Limits limits) {
    List<Facet> facets = new ArrayList<>();
    if (rb.doFacets) {
      withoutRepeats(FacetParam.all(TreeFacet.PARAMETER, rb.req.getParams()), new HashMap<>())
          .forEach(param -> facets.add(new TreeFacet(param, rb, limits)));
    }
    return facets;
  }

  /** Drops repeats, and refuses a key that another facet of the same section has. */
  private static List<FacetParam> distinct(SolrParams params, String plainType) {
    List<FacetParam> facets = FacetParam.all("child." + plainType, params);
    Map<String, FacetParam> byKey = new HashMap<>();
    if (!facets.isEmpty() && params.getBool(FacetParams.FACET, false)) {
      FacetParam.all(plainType, params).forEach(plain -> byKey.put(plain.key, plain));
    }
    return withoutRepeats(facets, byKey);
  }

  private static List<FacetParam> withoutRepeats(
      List<FacetParam> facets, Map<String, FacetParam> byKey) {
    facets.removeIf(
        facet -> {
          FacetParam earlier = byKey.putIfAbsent(facet.key, facet);
          if (earlier != null && !earlier.repeats(facet)) {
            throw Errors.badRequest(
                "A "
                    + earlier.type
                    + " and a "
                    + facet.type
                    + " both have the key '"
                    + facet.key
                    + "'. Give one of them another, as in "
                    + facet.type
                    + "={!key=other}"
                    + facet.value);
          }
          return earlier != null;
        });
    return facets;
  }
}
