package lapidary.lucene.engine.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import lapidary.lucene.engine.Wire.NumberType;
import lapidary.lucene.engine.Wire.Operation;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.docs.Weights;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.jni.WireWriter;

/** Arithmetic on a document's fields, in postfix order. Rust's {@code function} has the format. */
public final class Formula {
  private final List<Consumer<WireWriter>> steps = new ArrayList<>();

  /** {@code asFloat} says that the step which takes it computes in floats. */
  public void field(FieldColumns columns, NumberType type, boolean asFloat) {
    steps.add(out -> out.tag(Operation.FIELD).object(columns).tag(type).flag(asFloat));
  }

  public void constant(double value) {
    steps.add(out -> out.tag(Operation.CONSTANT).floating(value));
  }

  public void apply(Operation operation) {
    steps.add(out -> out.tag(operation));
  }

  /** The values that exist among some documents, as sortable doubles. */
  public FieldView view(Docs docs) {
    WireWriter out = write(new WireWriter());
    return new FieldView(
        docs.session.own(
            () ->
                Native.functionView(docs.session.scope, docs.handle, out.finish(), out.objects())));
  }

  public Weights weights(Docs docs) {
    WireWriter out = write(new WireWriter());
    return new Weights(
        docs.session.own(
            () ->
                Native.functionWeights(
                    docs.session.scope, docs.handle, out.finish(), out.objects())));
  }

  WireWriter write(WireWriter out) {
    return out.list(steps, step -> step.accept(out));
  }
}
