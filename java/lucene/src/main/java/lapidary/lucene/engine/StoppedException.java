package lapidary.lucene.engine;

/** The session ran out of time or was cancelled. */
public final class StoppedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  StoppedException(String message) {
    super(message);
  }
}
