package lapidary.solr.search;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import lapidary.solr.request.Requests;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.CursorMarkParams;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.DebugComponent;
import org.apache.solr.handler.component.ExpandComponent;
import org.apache.solr.handler.component.HighlightComponent;
import org.apache.solr.handler.component.MoreLikeThisComponent;
import org.apache.solr.handler.component.QueryComponent;
import org.apache.solr.handler.component.QueryElevationComponent;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.SpellCheckComponent;
import org.apache.solr.handler.component.TermsComponent;
import org.apache.solr.request.SolrQueryRequest;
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

  /**
   * Solr's parameters for a search that change neither which documents are hits, nor how they are
   * collected.
   */
  private static final String HARMLESS =
      "q|fq|fl|df|sort|start|rows|qt|wt|version|json|indent|TZ|NOW|cache|omitHeader|echo.*"
          + "|debug.*|explainOther|logParamsList|rid|disableRequestId|queryUUID|partialResults"
          + "|multiThreaded|_route_|distrib.*|shards[.](tolerant|info|preference|qt)"
          // These are values or local parameters to Solr, and free for requests to name their own.
          + "|query|name|id|type|key|path|f|v|val|tag|ex|terms|threads|status|results|timing|track"
          + "|action|cost|files?|host|local|random|hash|stable|enable|disable|ping|xsl";

  /** Those that leave the set of hits whole, unless the response says that it is partial. */
  private static final String KEEPING_ALL_HITS =
      HARMLESS
          + "|cursorMark|fsv|ids|isShard|shards?([.].*)?|minExactCount|canCancel|(time|cpu|mem)Allowed"
          + "|requestPurpose|queryID";

  private static final List<String> NOT_HARMLESS = solrsParametersBut(HARMLESS);
  private static final List<String> NOT_KEEPING_ALL_HITS = solrsParametersBut(KEEPING_ALL_HITS);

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
        && NOT_HARMLESS.stream().allMatch(name -> params.get(name) == null)
        && (rb.getFilters() == null
            || rb.getFilters().stream().noneMatch(PostFilter.class::isInstance));
  }

  /** Whether no parameter may make Solr leave matches out of the set of hits without saying so. */
  public static boolean collectsAllHits(SolrQueryRequest request) {
    return (Boolean)
        request
            .getContext()
            .computeIfAbsent(
                Pipeline.class,
                first ->
                    NOT_KEEPING_ALL_HITS.stream()
                        .allMatch(name -> request.getParams().get(name) == null));
  }

  /** They are read from the running Solr, so that one that it has added counts as unsafe. */
  private static List<String> solrsParametersBut(String safe) {
    List<String> names = new ArrayList<>(List.of(ResponseBuilder.FIELD_SORT_VALUES));
    for (Class<?> declaring :
        List.of(CommonParams.class, CursorMarkParams.class, ShardParams.class)) {
      for (Field constant : declaring.getFields()) {
        try {
          if (constant.getType() == String.class) {
            names.add((String) constant.get(null));
          }
        } catch (IllegalAccessException e) {
          throw new IllegalStateException(e);
        }
      }
    }
    names.removeIf(Pattern.compile(safe).asMatchPredicate());
    return names;
  }

  /**
   * Whether Solr's own query component finds the hits, and no unknown code can change them before
   * ours are done.
   */
  public static boolean leavesHitsAlone(ResponseBuilder rb) {
    boolean hasSearched = false;
    boolean mayBeChanged = false;
    for (SearchComponent component : rb.components) {
      if (isOurs(component) && (mayBeChanged || !hasSearched)) {
        return false;
      }
      mayBeChanged |=
          (hasSearched || component instanceof QueryComponent)
              && !isKnown(component)
              && !isElevator(component);
      hasSearched |= component instanceof QueryComponent;
    }
    return true;
  }

  /** Those that decide the domains of our facets, and ours. */
  public static List<SearchComponent> forWarming(ResponseBuilder rb) {
    List<SearchComponent> needed = new ArrayList<>(rb.components);
    needed.removeIf(
        component ->
            !isOurs(component)
                && component.getClass() != QueryComponent.class
                && !isElevator(component));
    return needed;
  }

  private static boolean isElevator(SearchComponent component) {
    return component.getClass() == QueryElevationComponent.class;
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
