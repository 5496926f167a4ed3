package lapidary.lucene.engine;

import java.util.function.Consumer;

/** What a {@link DetailShape} is computed from. */
public final class Detail {
  /** What a field's sortable longs stand for, in the order of Rust's {@code NumberType}. */
  public enum NumberType {
    INTEGER,
    FLOAT,
    DOUBLE
  }

  private final Consumer<WireWriter> encoder;

  private Detail(Consumer<WireWriter> encoder) {
    this.encoder = encoder;
  }

  public static Detail ofQuery(Docs matches) {
    return new Detail(out -> out.number(0).number(matches.handle));
  }

  public static Detail ofRanges(Cutter ranges) {
    return new Detail(out -> ranges.write(out.number(1)));
  }

  /**
   * With {@code sumsByValue} the sums run over the ascending values, and else over the documents.
   */
  public static Detail ofStats(FieldColumns numbers, NumberType type, boolean sumsByValue) {
    return new Detail(
        out -> out.number(2).number(numbers.handle).number(type.ordinal()).flag(sumsByValue));
  }

  void write(WireWriter out) {
    encoder.accept(out);
  }
}
