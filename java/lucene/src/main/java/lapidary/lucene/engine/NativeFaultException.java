package lapidary.lucene.engine;

/** A bug in the native code ended one call. The engine is still usable. */
public final class NativeFaultException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  NativeFaultException(String message) {
    super(message);
  }
}
