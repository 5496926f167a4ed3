package lapidary.lucene.engine;

/** A facet's labels take more bytes than its {@link Shape} allows. */
public final class TooManyBytesException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  TooManyBytesException(String message) {
    super(message);
  }
}
