package lapidary.lucene.engine;

/** A facet's labels take more bytes than its {@code Shape} allows. */
public final class TooManyBytesException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public TooManyBytesException(String message) {
    super(message);
  }
}
