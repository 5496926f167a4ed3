package lapidary.solr.shards;

import java.io.IOException;
import java.util.List;
import lapidary.solr.plan.Facet;
import lapidary.solr.request.FacetId;
import lapidary.solr.request.SolrFallback;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.ShardRequest;

/** What coordinators and shards need to know of the facets of one component. */
public interface Syntax {
  /** The types of facet that the component serves. */
  List<String> types();

  /** The key of its section in a response. */
  String section();

  /** The facet that a coordinator asks about. */
  FacetId identify(String type, String text);

  /** Reads what {@link #identify} gave. A {@link SolrFallback} declines the question. */
  Facet parseAsked(FacetId id);

  /** The request's parameters, without what Solr's own component would refuse. */
  default SolrParams solrsParams(SolrParams params) {
    return params;
  }

  /** Solr's own component, prepared to gather the facets anew on another builder. */
  SearchComponent solrsComponent(ResponseBuilder aside) throws IOException;

  /** Takes out of the shards' responses what Solr's component must not merge on this builder. */
  default void dropUnexpected(ResponseBuilder builder, ShardRequest request) {}

  /** The keys that lead from the section to a facet's result. */
  List<String> pathOf(Facet facet);

  /** Writes a facet's result, once Solr's component has written its own. */
  void put(Facet facet, Object result);

  /** False where {@code facet.exact=false} says that Solr's result will do. */
  boolean wantsProof(FacetId id);

  /** Whether Solr's coordinator always makes the counts of a facet complete. */
  default boolean isRefined(Facet facet) {
    return false;
  }
}
