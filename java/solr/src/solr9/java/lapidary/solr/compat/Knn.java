package lapidary.solr.compat;

import java.util.function.UnaryOperator;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.DiversifyingChildrenByteKnnVectorQuery;
import org.apache.lucene.search.join.DiversifyingChildrenFloatKnnVectorQuery;
import org.apache.solr.search.QParser;
import org.apache.solr.search.neural.KnnQParser;

/** Solr's {@code {!knn}}. */
public final class Knn {
  private Knn() {}

  public static boolean isParser(QParser parser) {
    return parser instanceof KnnQParser;
  }

  /** A query with a changed pre-filter, or null for a kind that cannot be copied. */
  public static Query refilter(Query nearest, UnaryOperator<Query> change) {
    if (nearest.getClass() == KnnFloatVectorQuery.class) {
      KnnFloatVectorQuery own = (KnnFloatVectorQuery) nearest;
      return new KnnFloatVectorQuery(
          own.getField(), own.getTargetCopy(), own.getK(), change.apply(own.getFilter()));
    } else if (nearest.getClass() == KnnByteVectorQuery.class) {
      KnnByteVectorQuery own = (KnnByteVectorQuery) nearest;
      return new KnnByteVectorQuery(
          own.getField(), own.getTargetCopy(), own.getK(), change.apply(own.getFilter()));
    } else if (nearest.getClass() == DiversifyingChildrenFloatKnnVectorQuery.class) {
      KnnFloatVectorQuery own = (KnnFloatVectorQuery) nearest;
      return new DiversifyingChildrenFloatKnnVectorQuery(
          own.getField(),
          own.getTargetCopy(),
          change.apply(own.getFilter()),
          own.getK(),
          parentsOf(own));
    } else if (nearest.getClass() == DiversifyingChildrenByteKnnVectorQuery.class) {
      KnnByteVectorQuery own = (KnnByteVectorQuery) nearest;
      return new DiversifyingChildrenByteKnnVectorQuery(
          own.getField(),
          own.getTargetCopy(),
          change.apply(own.getFilter()),
          own.getK(),
          parentsOf(own));
    }
    return null;
  }

  private static BitSetProducer parentsOf(Query nearestChildren) {
    return (BitSetProducer) SolrInternals.memberOf(nearestChildren, "parentsFilter");
  }
}
