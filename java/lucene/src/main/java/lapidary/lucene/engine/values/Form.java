package lapidary.lucene.engine.values;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.cache.NativeCache;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.session.AsyncBuild;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.util.BytesRef;

/** What is built on a field's columns: nothing, global ordinals, or a taxonomy on those. */
final class Form {
  static final Form COLUMNS = new Form("columns", null, Native::openColumns);
  static final Form VIEW = new Form("view", null, Native::openView);

  /** Makes the native object within a scope. */
  private interface Builder {
    long build(long scope, long[] parts);
  }

  private final Object name;

  /** What it is built on. Null for the segments' columns. */
  private final Form base;

  private final Builder builder;

  private Form(Object name, Form base, Builder builder) {
    this.name = name;
    this.base = base;
    this.builder = builder;
  }

  static Form tree(String separator, boolean depthPrefix, int levels) {
    byte[] utf8 = BytesRef.deepCopyOf(new BytesRef(separator)).bytes;
    return new Form(
        List.of(separator, depthPrefix, levels),
        VIEW,
        (scope, view) -> Native.openTree(scope, view[0], utf8, depthPrefix, levels));
  }

  boolean hasGlobalOrdinals() {
    return this != COLUMNS;
  }

  /** Whether the cache has it, or at least what it is built on. */
  boolean isAtHand(Session session, IndexField field) {
    IndexReader.CacheHelper reader = session.reader.getReaderCacheHelper();
    return session.engine.cache.isLoaded(reader, VIEW.key(field))
        || session.engine.cache.isLoaded(reader, key(field));
  }

  /** Returns the handle of the whole field, which stays in the cache. */
  long load(Session session, IndexField field) throws IOException {
    return session.cached(key(field), entry -> build(session, field, entry)).handle();
  }

  /** Returns a handle that lasts as long as the session, as the columns do. */
  long of(Session session, long[] columns) {
    long[] parts = base == null ? columns : new long[] {base.of(session, columns)};
    return session.own(() -> builder.build(session.scope, parts));
  }

  private long build(Session session, IndexField field, NativeCache.Entry entry)
      throws IOException {
    // A field's loads are spaced out by its history, which knows nothing of what is built on it.
    entry.backsOffLonger = base != null;
    long[] parts =
        base == null
            ? ColumnSource.loaded(session, field, entry)
            : new long[] {base.loadAsPartOf(entry, session, field)};
    return hasGlobalOrdinals()
        ? AsyncBuild.run(session, entry, scope -> builder.build(scope, parts))
        : session.withRoom(() -> builder.build(session.scope, parts));
  }

  private long loadAsPartOf(NativeCache.Entry whole, Session session, IndexField field)
      throws IOException {
    return session.engine.cache.acquirePart(
        whole,
        session.reader.getReaderCacheHelper(),
        key(field),
        session,
        entry -> build(session, field, entry));
  }

  private Object key(IndexField field) {
    return List.of(field, name);
  }
}
