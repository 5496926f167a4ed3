package lapidary.lucene.engine;

import java.io.IOException;
import org.apache.lucene.util.BytesRef;

/** One field of a session's reader, with its values read as paths. */
public final class TreeView {
  /** Paths are cut off below this level for all requests that look no deeper. */
  private static final int USUAL_LEVELS = 128;

  final long handle;
  private final Session session;

  private TreeView(Session session, long handle) {
    this.session = session;
    this.handle = handle;
  }

  /**
   * @param separator must not be empty
   * @param depthPrefix whether values start with their depth and one further character
   * @param deepest the lowest level that will be looked at
   */
  public static TreeView of(
      Session session, IndexField field, String separator, boolean depthPrefix, int deepest)
      throws IOException {
    Residents.Resident tree =
        session.resident(
            new TreeKey(field, separator, depthPrefix, levels(deepest)),
            loading -> {
              long view = FieldView.asPartOf(loading, session, field);
              return Errand.run(
                  session,
                  loading,
                  scope ->
                      Native.openTree(scope, view, utf8(separator), depthPrefix, levels(deepest)));
            });
    return new TreeView(session, tree.handle());
  }

  /** Like {@link FieldView#of(Session, IndexField, Demand)}. */
  public static TreeView of(
      Session session,
      IndexField field,
      String separator,
      boolean depthPrefix,
      int deepest,
      Demand demand)
      throws IOException {
    return Admission.admit(
        session,
        field,
        true,
        demand,
        own -> of(own, field, separator, depthPrefix, deepest),
        columns -> {
          long view = FieldView.of(session, columns).handle;
          return new TreeView(
              session,
              session.own(
                  () ->
                      Native.openTree(
                          session.scope, view, utf8(separator), depthPrefix, levels(deepest))));
        },
        helpers -> {
          long vocabulary = of(session, field.vocabulary(), separator, depthPrefix, deepest).handle;
          return new TreeView(
              session, ValueStream.count(session, field, vocabulary, demand.counted, helpers));
        });
  }

  /** Returns those of the documents that are counted in the node of a path. */
  public Docs inNode(Docs docs, String path) {
    return new Docs(
        session, () -> Native.docsInNode(session.scope, handle, docs.handle, utf8(path)));
  }

  private static byte[] utf8(String text) {
    return BytesRef.deepCopyOf(new BytesRef(text)).bytes;
  }

  private static int levels(int deepest) {
    return deepest <= USUAL_LEVELS ? USUAL_LEVELS : Integer.MAX_VALUE;
  }
}
