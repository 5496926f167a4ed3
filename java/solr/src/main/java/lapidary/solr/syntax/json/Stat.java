package lapidary.solr.syntax.json;

import java.io.IOException;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Order;
import lapidary.lucene.engine.plan.Recorder;

/** A function of a bucket's documents. Several may read one recorder. */
abstract class Stat {
  abstract Recorder<?> recorder();

  /** Takes the context of the facet whose buckets have it. */
  abstract void bind(Context context) throws IOException;

  /** Null where Solr shows nothing. {@code swept} tells how Solr would have computed it. */
  abstract Object value(Bucket bucket, boolean swept);

  abstract Order order(boolean swept, boolean descending);

  Object ofAllBuckets(Bucket all, boolean swept) {
    return value(all, swept);
  }

  /** Whether Solr would count it in the same pass as the buckets, where it can. */
  boolean canSweep() {
    return false;
  }

  /** Whether Solr's figure stays right when its table of buckets grows. */
  boolean survivesResizing() {
    return true;
  }
}
