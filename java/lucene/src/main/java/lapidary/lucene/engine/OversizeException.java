package lapidary.lucene.engine;

/** One piece of memory is larger than the whole budget, so nothing is worth evicting for it. */
public final class OversizeException extends OverBudgetException {
  private static final long serialVersionUID = 1L;

  public OversizeException(String message) {
    super(message);
  }

  @Override
  public boolean mayPass() {
    return false;
  }
}
