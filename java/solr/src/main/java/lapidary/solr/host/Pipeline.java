package lapidary.solr.host;

import java.util.List;
import java.util.Set;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.DebugComponent;
import org.apache.solr.handler.component.ExpandComponent;
import org.apache.solr.handler.component.HighlightComponent;
import org.apache.solr.handler.component.MoreLikeThisComponent;
import org.apache.solr.handler.component.QueryComponent;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.SpellCheckComponent;
import org.apache.solr.handler.component.TermsComponent;
import org.apache.solr.search.PostFilter;
import org.apache.solr.search.facet.FacetModule;

/** What is known of the components that a request runs through, before Solr has searched. */
public final class Pipeline {
  /** None of these reads the query while it prepares, or changes the hits afterwards. */
  private static final Set<Class<?>> KNOWN_COMPONENTS =
      Set.of(
          QueryComponent.class,
          FacetModule.class,
          MoreLikeThisComponent.class,
          HighlightComponent.class,
          org.apache.solr.handler.component.StatsComponent.class,
          ExpandComponent.class,
          TermsComponent.class,
          SpellCheckComponent.class,
          DebugComponent.class);

  /** Each makes the hits depend on how they are collected, or on how long that takes. */
  private static final List<String> COLLECTING_PARAMETERS =
      List.of(
          "cursorMark",
          "fsv",
          "ids",
          "shards.purpose",
          "minExactCount",
          "maxHitsAllowed",
          "segmentTerminateEarly",
          "canCancel",
          "timeAllowed",
          "cpuAllowed",
          "memAllowed");

  private Pipeline() {}

  /**
   * Whether the hits will be just the matches of the query and the filters, and no code but Solr's
   * query component sees the request between now and a component of ours at this place.
   */
  public static boolean searchesPlainlyBefore(ResponseBuilder rb, int place) {
    SolrParams params = rb.req.getParams();
    return !rb.isDistributed()
        && !Requests.isShard(params)
        && place > 0
        && rb.components.get(place - 1).getClass() == QueryComponent.class
        && isOurs(rb.components.get(place))
        && rb.components.subList(place + 1, rb.components.size()).stream()
            .allMatch(Pipeline::isKnown)
        && rb.req.getSearcher().getFilterCache() != null
        && !rb.grouping()
        && rb.getRankQuery() == null
        && COLLECTING_PARAMETERS.stream().allMatch(name -> params.get(name) == null)
        && (rb.getFilters() == null
            || rb.getFilters().stream().noneMatch(PostFilter.class::isInstance));
  }

  public static boolean isLastOfOurs(ResponseBuilder rb, SearchComponent component) {
    int place = rb.components.indexOf(component);
    return rb.components.subList(place + 1, rb.components.size()).stream()
        .noneMatch(Pipeline::isOurs);
  }

  public static boolean isFollowedByOurs(ResponseBuilder rb, SearchComponent component) {
    int next = rb.components.indexOf(component) + 1;
    return next < rb.components.size() && isOurs(rb.components.get(next));
  }

  private static boolean isKnown(SearchComponent component) {
    return KNOWN_COMPONENTS.contains(component.getClass()) || isOurs(component);
  }

  private static boolean isOurs(SearchComponent component) {
    return component.getClass().getPackageName().equals("lapidary.solr");
  }
}
