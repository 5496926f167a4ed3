package lapidary.lucene.engine;

import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.util.BytesRef;

/** The distinct values of a bucket. */
public final class DistinctRecorder extends Recorder<DistinctRecorder.Distinct> {
  /** Their number, and the first few in ascending order. */
  public static final class Distinct {
    public final long count;
    public final long keysOfField;
    public final List<BytesRef> keys = new ArrayList<>();

    private Distinct(WireReader in) {
      count = in.number();
      keysOfField = in.number();
      for (int left = in.size(); left > 0; left--) {
        keys.add(in.bytes());
      }
    }
  }

  /** How many keys are wanted. */
  public int listed;

  /** For numbers whose count is to be Solr's estimate: the type whose bits it hashes. Else null. */
  public NumberType estimated;

  /** Whether {@link Distinct#keysOfField} is wanted. */
  public boolean countsField;

  /** Other keys are ignored. Only for a branch or the root. */
  public BytesRef prefix = new BytesRef();

  /**
   * Whether every key of the field counts, with documents or not. Only for a branch or the root.
   */
  public boolean takesAll;

  public DistinctRecorder() {
    super(Kind.DISTINCT);
  }

  public Order order(boolean descending) {
    return Order.by(this, 0, descending);
  }

  public boolean needsWholeField() {
    return countsField || takesAll;
  }

  public void bind(Sources sources, FieldView view) {
    sources.bind(this, out -> out.object(view.handle));
  }

  @Override
  void writeSettings(WireWriter out) {
    out.bytes(prefix).number(listed).flag(estimated != null);
    if (estimated != null) {
      out.number(estimated.ordinal());
    }
    out.flag(takesAll).flag(countsField);
  }

  @Override
  Distinct read(WireReader in) {
    return new Distinct(in);
  }
}
