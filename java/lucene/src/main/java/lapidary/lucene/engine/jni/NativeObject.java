package lapidary.lucene.engine.jni;

/** Something in native memory that a plan can refer to. */
public abstract class NativeObject {
  /** Checked on every use, and never reused. */
  public final long handle;

  protected NativeObject(long handle) {
    this.handle = handle;
  }
}
