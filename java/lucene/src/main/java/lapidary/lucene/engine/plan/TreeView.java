package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.jni.NativeObject;
import org.apache.lucene.util.BytesRef;

/** One field of a session's reader, with its values read as paths. */
public final class TreeView extends NativeObject {
  public TreeView(long handle) {
    super(handle);
  }

  /** Returns those of the documents that are counted in the node of a path. */
  public Docs inNode(Docs docs, String path) {
    byte[] utf8 = BytesRef.deepCopyOf(new BytesRef(path)).bytes;
    return new Docs(
        docs.session, () -> Native.docsInNode(docs.session.scope, handle, docs.handle, utf8));
  }
}
