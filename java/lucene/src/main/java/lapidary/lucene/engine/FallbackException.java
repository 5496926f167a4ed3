package lapidary.lucene.engine;

import java.util.function.LongConsumer;

/** Says that the host's own code should count the facet, and why. */
public final class FallbackException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Is to be told how many nanoseconds the host then took. */
  public final transient LongConsumer timer;

  public FallbackException(String reason) {
    this(reason, nanos -> {});
  }

  public FallbackException(String reason, LongConsumer timer) {
    super(reason, null, false, false);
    this.timer = timer;
  }
}
