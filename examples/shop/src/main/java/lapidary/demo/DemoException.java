package lapidary.demo;

/** A failure whose message says all that the user needs, so it is shown without a stack trace. */
final class DemoException extends RuntimeException {
  private static final long serialVersionUID = 1;

  DemoException(String message) {
    super(message);
  }
}
