package lapidary.solr.request;

import java.util.concurrent.atomic.AtomicLong;
import org.apache.solr.common.SolrException;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.request.SolrRequestInfo;

/** What one request may still spend. */
public final class Limits {
  private static final int BUCKETS_BETWEEN_CHECKS = 1 << 10;

  /** What the engine too charges for a bucket beside its label. */
  private static final int BUCKET_BYTES = 3;

  public final int maxDepth;
  private final int maxBuckets;

  private final long maxResponseMb;
  private final Spent spent;
  private final SolrQueryRequest request;

  /** By all components of a request. */
  public static final class Spent {
    private final AtomicLong buckets = new AtomicLong();
    private final AtomicLong listedRanges = new AtomicLong();
    private final AtomicLong labelBytes = new AtomicLong();
    private final AtomicLong shown = new AtomicLong();
  }

  public Limits(
      int maxBuckets, int maxDepth, long maxResponseMb, Spent spent, SolrQueryRequest request) {
    this.maxResponseMb = maxResponseMb;
    this.request = request;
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

  public long labelBytesLeft() {
    return Math.max(0, (maxResponseMb << 20) - spent.labelBytes.get());
  }

  /** Call before a bucket's label or path is made. */
  public void spendLabel(long bytes) {
    if (spent.labelBytes.addAndGet(bytes + BUCKET_BYTES) > maxResponseMb << 20) {
      throw tooManyBytes();
    }
    showBucket();
  }

  /** Stops a long result at the query's limits. */
  public void showBucket() {
    // A coordinator shows what its shards found in time, however late that arrives.
    if (spent.shown.incrementAndGet() % BUCKETS_BETWEEN_CHECKS == 0 && !isCoordinator()) {
      QueryLimits.check(request);
    }
  }

  private static boolean isCoordinator() {
    SolrRequestInfo info = SolrRequestInfo.getRequestInfo();
    return info != null
        && info.getResponseBuilder() != null
        && info.getResponseBuilder().isDistributed();
  }

  public void checkDepth(int levels) {
    if (levels > maxDepth) {
      throw new RejectedRequestException(
          "A pivot or a tree has more than "
              + maxDepth
              + " levels. Ask for fewer, with facet.tree.depth"
              + " for a tree, or raise maxDepth on the search component in solrconfig.xml.");
    }
  }

  public SolrException tooManyBuckets() {
    return excess(
        "The request has more than "
            + maxBuckets
            + " pivot, tree, range and JSON buckets. Ask for fewer, with a lower limit or a wider"
            + " gap, or raise maxBuckets on the search component in solrconfig.xml.");
  }

  public SolrException tooManyBytes() {
    return excess(
        "The labels and paths of the request's pivots, trees and child facets take more than "
            + maxResponseMb
            + " MB. Ask for fewer, with a lower limit or depth, or raise maxResponseMB on the"
            + " search component in solrconfig.xml.");
  }

  /** Whether it is one of the refusals for too many buckets or bytes. */
  public static boolean isExcess(SolrException error) {
    return error instanceof RejectedRequestException
        && ((RejectedRequestException) error).isForSize;
  }

  private static SolrException excess(String message) {
    return new RejectedRequestException(message, true);
  }
}
