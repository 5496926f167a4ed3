package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.jni.NativeObject;

/** One field of a session's reader in native memory: a column per segment, with global ordinals. */
public final class FieldView extends NativeObject {
  public FieldView(long handle) {
    super(handle);
  }
}
