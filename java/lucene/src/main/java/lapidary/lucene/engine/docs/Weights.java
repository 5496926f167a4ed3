package lapidary.lucene.engine.docs;

import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.jni.NativeObject;

/** A number for each document of a set. */
public final class Weights extends NativeObject {

  /** The values follow the order of the documents. */
  public Weights(Docs docs, double[] values) {
    super(docs.session.own(() -> Native.openWeights(docs.session.scope, docs.handle, values)));
  }

  /** Takes a handle that a session owns. */
  public Weights(long handle) {
    super(handle);
  }
}
