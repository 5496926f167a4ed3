package lapidary.lucene.engine;

/** The work needs more native memory than {@code lapidary.memoryMB} leaves. */
public class OverBudgetException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public OverBudgetException(String message) {
    super(message);
  }

  /** Whether the work might fit once others have given their memory back. */
  public boolean mayPass() {
    return true;
  }
}
