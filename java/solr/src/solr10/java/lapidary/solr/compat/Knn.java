package lapidary.solr.compat;

import java.util.function.UnaryOperator;
import org.apache.lucene.search.Query;
import org.apache.solr.search.QParser;
import org.apache.solr.search.vector.KnnQParser;
import org.apache.solr.search.vector.SolrKnnByteVectorQuery;
import org.apache.solr.search.vector.SolrKnnFloatVectorQuery;

/** Solr's {@code {!knn}}. */
public final class Knn {

  private Knn() {}

  public static boolean isParser(QParser parser) {
    return parser instanceof KnnQParser;
  }

  /** A query with a changed pre-filter, or null for a kind that cannot be copied. */
  public static Query refilter(Query nearest, UnaryOperator<Query> change) {
    if (nearest.getClass() == SolrKnnFloatVectorQuery.class) {
      SolrKnnFloatVectorQuery own = (SolrKnnFloatVectorQuery) nearest;
      Query filter = change.apply(own.getFilter());
      return new SolrKnnFloatVectorQuery(
          own.getField(),
          own.getTargetCopy(),
          topK(own),
          own.getK(),
          filter,
          own.getSearchStrategy());
    } else if (nearest.getClass() == SolrKnnByteVectorQuery.class) {
      SolrKnnByteVectorQuery own = (SolrKnnByteVectorQuery) nearest;
      Query filter = change.apply(own.getFilter());
      return new SolrKnnByteVectorQuery(
          own.getField(),
          own.getTargetCopy(),
          topK(own),
          own.getK(),
          filter,
          own.getSearchStrategy());
    }
    return null;
  }

  /** A query's own k is the number of candidates. */
  private static int topK(Query nearest) {
    return (Integer) SolrInternals.memberOf(nearest, "topK");
  }
}
