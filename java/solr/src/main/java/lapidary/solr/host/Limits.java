package lapidary.solr.host;

import org.apache.solr.common.SolrException;

/** What one request may still spend. */
public final class Limits {
  private final int maxBuckets;
  private long buckets;

  Limits(int maxBuckets) {
    this.maxBuckets = maxBuckets;
  }

  public long bucketsLeft() {
    return maxBuckets - buckets;
  }

  public void spendBuckets(long more) {
    if (more > bucketsLeft()) {
      throw tooManyBuckets();
    }
    buckets += more;
  }

  public SolrException tooManyBuckets() {
    return new LimitExceeded(
        "The request has more than "
            + maxBuckets
            + " pivot, tree and range buckets. Ask for fewer, with a lower limit or a wider gap, or"
            + " raise maxBuckets on the search component in solrconfig.xml.");
  }
}
