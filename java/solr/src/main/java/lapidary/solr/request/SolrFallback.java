package lapidary.solr.request;

import java.util.function.LongConsumer;
import lapidary.lucene.engine.FallbackException;

/**
 * Says that a facet is left to Solr's own code, and why. With a cause it stands for a failure,
 * which is a fault of ours if Solr then answers.
 */
public final class SolrFallback extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Is to be told how many nanoseconds Solr then took. */
  public final transient LongConsumer timer;

  public SolrFallback(String reason) {
    this(reason, null, nanos -> {});
  }

  public SolrFallback(FallbackException declined) {
    this(declined.getMessage(), null, declined.timer);
  }

  private SolrFallback(String reason, Throwable failure, LongConsumer timer) {
    super(reason, failure, false, false);
    this.timer = timer;
  }

  public SolrFallback(Throwable failure) {
    this("a fault: " + failure, failure, nanos -> {});
  }

  public static void when(boolean condition, String reason) {
    if (condition) {
      throw new SolrFallback(reason);
    }
  }
}
