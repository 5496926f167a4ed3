package lapidary.solr.host;

import java.util.concurrent.atomic.AtomicLong;
import org.apache.solr.common.SolrException;

/** What one request may still spend. */
public final class Limits {
  public final int maxDepth;
  private final int maxBuckets;

  /** By all components of the request. */
  private final AtomicLong spent;

  Limits(int maxBuckets, int maxDepth, AtomicLong spent) {
    this.spent = spent;
    this.maxDepth = maxDepth;
    this.maxBuckets = maxBuckets;
  }

  public long bucketsLeft() {
    return Math.max(0, maxBuckets - spent.get());
  }

  public void spendBuckets(long more) {
    if (more > bucketsLeft()) {
      throw tooManyBuckets();
    }
    spent.addAndGet(more);
  }

  public void checkDepth(int levels) {
    if (levels > maxDepth) {
      throw new Refusal(
          "A pivot or a tree has more than "
              + maxDepth
              + " levels. Ask for fewer, with facet.tree.depth"
              + " for a tree, or raise maxDepth on the search component in solrconfig.xml.");
    }
  }

  public SolrException tooManyBuckets() {
    return new Refusal(
        "The request has more than "
            + maxBuckets
            + " pivot, tree, range and JSON buckets. Ask for fewer, with a lower limit or a wider"
            + " gap, or raise maxBuckets on the search component in solrconfig.xml.");
  }
}
