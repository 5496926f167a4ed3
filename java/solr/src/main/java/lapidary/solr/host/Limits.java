package lapidary.solr.host;

import java.util.concurrent.atomic.AtomicLong;
import org.apache.solr.common.SolrException;

/** What one request may still spend. */
public final class Limits {
  public final int maxDepth;
  private final int maxBuckets;

  private final Spent spent;

  /** By all components of a request. */
  static final class Spent {
    private final AtomicLong buckets = new AtomicLong();
    private final AtomicLong listedRanges = new AtomicLong();
  }

  Limits(int maxBuckets, int maxDepth, Spent spent) {
    this.spent = spent;
    this.maxDepth = maxDepth;
    this.maxBuckets = maxBuckets;
  }

  public long bucketsLeft() {
    return Math.max(0, maxBuckets - spent.buckets.get());
  }

  public void spendBuckets(long more) {
    if (more > bucketsLeft()) {
      throw tooManyBuckets();
    }
    spent.buckets.addAndGet(more);
  }

  /** Ranges take memory as soon as they are read, long before their buckets are charged. */
  public void spendListedRange() {
    if (spent.listedRanges.incrementAndGet() > bucketsLeft()) {
      throw tooManyBuckets();
    }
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
