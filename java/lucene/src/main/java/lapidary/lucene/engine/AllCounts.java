package lapidary.lucene.engine;

/** Every count of a tally, copied to the heap, for callers that choose among values themselves. */
public final class AllCounts {
  private AllCounts() {}

  /** Index 0 counts what has no value. The field's values follow in ascending order. */
  public static int[] bySlot(FieldView view, Tally tally) {
    byte[] encoded = encode(tally);
    return view.session.withRoom(
        () -> Native.countsBySlot(view.session.scope, view.handle, encoded));
  }

  /**
   * For a field of numbers, the count of each number from 0 to below {@code limit}.
   *
   * @throws IllegalArgumentException if any other number was counted
   */
  public static int[] byNumber(FieldView view, Tally tally, int limit) {
    byte[] encoded = encode(tally);
    return view.session.withRoom(
        () -> Native.countsByNumber(view.session.scope, view.handle, encoded, limit));
  }

  private static byte[] encode(Tally tally) {
    WireWriter out = new WireWriter();
    tally.write(out);
    return out.finish();
  }
}
