package lapidary.lucene.engine;

/** Says that the host's own code should count the facet, and why. */
public final class DeclinedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  DeclinedException(String reason) {
    super(reason, null, false, false);
  }
}
