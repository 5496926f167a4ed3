package lapidary.lucene.engine;

/** A facet has more buckets than its {@code Shape} allows. */
public final class TooManyBucketsException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public TooManyBucketsException(String message) {
    super(message);
  }
}
