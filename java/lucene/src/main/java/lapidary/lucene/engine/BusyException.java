package lapidary.lucene.engine;

/** Other requests have held the budget for longer than one waits for its turn. */
public final class BusyException extends OverBudgetException {
  private static final long serialVersionUID = 1L;

  public BusyException(String message) {
    super(message);
  }

  @Override
  public boolean mayPass() {
    return false;
  }
}
