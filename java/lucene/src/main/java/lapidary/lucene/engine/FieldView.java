package lapidary.lucene.engine;

/** One field of a session's reader in native memory: a column per segment, with global ordinals. */
public final class FieldView extends NativeObject {
  FieldView(long handle) {
    super(handle);
  }
}
