package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.jni.NativeObject;
import org.apache.lucene.util.BytesRef;

/**
 * One field of a session's reader without global ordinals, which ranges and statistics can spare.
 */
public final class FieldColumns extends NativeObject {
  public FieldColumns(long handle) {
    super(handle);
  }

  /** Empty where the columns have no value. Deleted documents count too. */
  public BytesRef greatestKey() {
    return new BytesRef(Native.greatestKey(handle));
  }
}
