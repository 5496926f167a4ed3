package lapidary.lucene.engine;

import org.apache.lucene.util.BytesRef;

/**
 * One field of a session's reader without global ordinals, which ranges and statistics can spare.
 */
public final class FieldColumns extends NativeObject {
  FieldColumns(long handle) {
    super(handle);
  }

  /** Empty where the columns have no value. Deleted documents count too. */
  public BytesRef greatestKey() {
    return new BytesRef(Native.greatestKey(handle));
  }
}
