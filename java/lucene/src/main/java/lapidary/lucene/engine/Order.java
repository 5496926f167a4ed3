package lapidary.lucene.engine;

/** An order of buckets. Ties go by ascending key. */
public final class Order {
  /** The highest count first. The numbers are those of Rust's {@code Order}. */
  public static final Order COUNT = new Order(0);

  public static final Order INDEX = new Order(1);

  /** Buckets with any count before those without. */
  public static final Order PRESENCE = new Order(2);

  public static final Order WEIGHT = new Order(3);
  public static final Order COUNT_ASCENDING = new Order(4);
  public static final Order INDEX_DESCENDING = new Order(5);

  static final int BY_RECORD = 6;

  private final int number;
  private final Recorder<?> recorder;
  private final int figure;
  private final boolean descending;

  private Order(int number) {
    this(number, null, 0, false);
  }

  private Order(int number, Recorder<?> recorder, int figure, boolean descending) {
    this.number = number;
    this.recorder = recorder;
    this.figure = figure;
    this.descending = descending;
  }

  static Order by(Recorder<?> recorder, int figure, boolean descending) {
    return new Order(BY_RECORD, recorder, figure, descending);
  }

  /** Whether counts and keys decide it. */
  boolean isPlain() {
    return recorder == null;
  }

  void write(WireWriter out, Node ordered) {
    out.number(number);
    if (recorder != null) {
      out.number(ordered.recorders.indexOf(recorder)).number(figure).flag(descending);
    }
  }
}
