package lapidary.solr.host;

import java.util.function.LongConsumer;
import lapidary.lucene.engine.DeclinedException;

/**
 * Says that a facet is left to Solr's own code, and why. With a cause it stands for a failure,
 * which is a fault of ours if Solr then answers.
 */
public final class PassOn extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Is to be told how many nanoseconds Solr then took. */
  final transient LongConsumer timer;

  public PassOn(String reason) {
    this(reason, null, nanos -> {});
  }

  public PassOn(DeclinedException declined) {
    this(declined.getMessage(), null, declined.timer);
  }

  private PassOn(String reason, Throwable failure, LongConsumer timer) {
    super(reason, failure, false, false);
    this.timer = timer;
  }

  public PassOn(Throwable failure) {
    this("a fault: " + failure, failure, nanos -> {});
  }

  public static void when(boolean condition, String reason) {
    if (condition) {
      throw new PassOn(reason);
    }
  }
}
