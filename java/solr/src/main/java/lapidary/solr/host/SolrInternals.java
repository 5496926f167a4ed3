package lapidary.solr.host;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.facet.FacetModule;
import org.apache.solr.search.facet.FacetQuery;
import org.apache.solr.search.facet.FacetRequest;
import org.apache.solr.search.facet.RelatednessAgg;
import org.apache.solr.search.facet.UniqueBlockQueryAgg;
import org.apache.solr.search.join.BlockJoinParentQParser;

/**
 * Every private member of Solr and Lucene that the plugin reads. {@link #check} runs at start-up.
 */
public final class SolrInternals {
  private static final List<String> UNREADABLE = new ArrayList<>();

  private static final Field JOIN_PARENTS =
      field(ToParentBlockJoinQuery.class.getName(), "parentsFilter");
  private static final Field JOIN_SCORE_MODE =
      field(ToParentBlockJoinQuery.class.getName(), "scoreMode");
  private static final Field BARE_JOIN_PARENTS =
      field(BlockJoinParentQParser.class.getName() + "$BitSetProducerQuery", "bitSetProducer");

  private static final Field JSON_REQUEST =
      field(FacetModule.class.getName() + "$FacetComponentState", "facetRequest");
  private static final Field JSON_QUERY = field(FacetQuery.class.getName(), "q");
  private static final Field FOREGROUND = field(RelatednessAgg.class.getName(), "fgQ");
  private static final Field BACKGROUND = field(RelatednessAgg.class.getName(), "bgQ");
  private static final Field MIN_POPULARITY = field(RelatednessAgg.class.getName(), "min_pop");
  private static final Field SWEEPS = field(RelatednessAgg.class.getName(), "useSweep");
  private static final Field BLOCK_QUERY = field(UniqueBlockQueryAgg.class.getName(), "query");

  private SolrInternals() {}

  static void check() {
    if (!UNREADABLE.isEmpty()) {
      throw new SolrException(
          ErrorCode.SERVER_ERROR,
          "Lapidary cannot read "
              + UNREADABLE
              + ". It needs Solr 9.4 to 9.10, and under"
              + " a security manager the ReflectPermission \"suppressAccessChecks\" of Solr's own"
              + " policy.");
    }
  }

  public static BitSetProducer parentsOf(ToParentBlockJoinQuery join) {
    return (BitSetProducer) read(JOIN_PARENTS, join);
  }

  public static boolean isScored(ToParentBlockJoinQuery join) {
    return read(JOIN_SCORE_MODE, join) != org.apache.lucene.search.join.ScoreMode.None;
  }

  /** What a block join without a query of its own matches, or null for any other query. */
  public static BitSetProducer matchesOfBareJoin(Query query) {
    boolean isBareJoin = BARE_JOIN_PARENTS.getDeclaringClass().isInstance(query);
    return isBareJoin ? (BitSetProducer) read(BARE_JOIN_PARENTS, query) : null;
  }

  /** The JSON facets that Solr has parsed and is about to answer, or null. */
  public static FacetRequest jsonFacets(SolrQueryRequest request) {
    Object state = request.getContext().get(JSON_REQUEST.getDeclaringClass());
    return state == null ? null : (FacetRequest) read(JSON_REQUEST, state);
  }

  public static Query queryOf(FacetQuery facet) {
    return (Query) read(JSON_QUERY, facet);
  }

  public static Query foregroundOf(RelatednessAgg stat) {
    return (Query) read(FOREGROUND, stat);
  }

  public static Query backgroundOf(RelatednessAgg stat) {
    return (Query) read(BACKGROUND, stat);
  }

  public static double minPopularityOf(RelatednessAgg stat) {
    return (Double) read(MIN_POPULARITY, stat);
  }

  public static boolean sweeps(RelatednessAgg stat) {
    return !Boolean.FALSE.equals(read(SWEEPS, stat));
  }

  public static Query parentsOf(UniqueBlockQueryAgg stat) {
    return (Query) read(BLOCK_QUERY, stat);
  }

  private static Field field(String className, String name) {
    try {
      Field field = Class.forName(className).getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (ReflectiveOperationException | RuntimeException reportedByCheck) {
      UNREADABLE.add(className + "." + name);
      return null;
    }
  }

  private static Object read(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
