package lapidary.solr.host;

import java.lang.reflect.Field;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;
import org.apache.solr.search.join.BlockJoinParentQParser;

/**
 * Every private member of Solr and Lucene that the plugin reads. {@link #check} runs at start-up.
 */
public final class SolrInternals {
  private static final Field JOIN_PARENTS =
      field(ToParentBlockJoinQuery.class.getName(), "parentsFilter");
  private static final Field JOIN_SCORE_MODE =
      field(ToParentBlockJoinQuery.class.getName(), "scoreMode");
  private static final Field BARE_JOIN_PARENTS =
      field(BlockJoinParentQParser.class.getName() + "$BitSetProducerQuery", "bitSetProducer");

  private SolrInternals() {}

  static void check() {
    if (JOIN_PARENTS == null || JOIN_SCORE_MODE == null || BARE_JOIN_PARENTS == null) {
      throw new SolrException(
          ErrorCode.SERVER_ERROR,
          "Lapidary cannot read this Solr's {!parent} queries. It needs Solr 9.4 to 9.10, and under"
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

  private static Field field(String className, String name) {
    try {
      Field field = Class.forName(className).getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (ReflectiveOperationException | RuntimeException reportedByCheck) {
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
