package lapidary.lucene.engine;

/** Something in native memory that a plan can refer to. */
public abstract class NativeObject {
  /** Checked on every use, and never reused. */
  final long handle;

  protected NativeObject(long handle) {
    this.handle = handle;
  }
}
