package lapidary.lucene.engine.docs;

import java.lang.ref.WeakReference;
import java.util.function.LongSupplier;
import lapidary.lucene.engine.cache.ReaderCache;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.jni.NativeObject;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.util.FixedBitSet;

/** A native, immutable set of documents of a session's reader. Closing it early saves memory. */
public final class Docs extends NativeObject implements AutoCloseable {
  public final Session session;

  public Docs(Session session, LongSupplier call) {
    super(session.own(call));
    this.session = session;
  }

  public static Docs of(Session session, FixedBitSet bits) {
    return new Docs(session, () -> Native.docsFromBits(session.scope, bits.getBits()));
  }

  /**
   * Like the other form, for bits that never change. Those that come again are kept for the reader.
   */
  public static Docs ofCached(Session session, FixedBitSet bits) {
    ReaderCache<Long> cache = session.engine.docSets;
    Object key = new Identity(bits);
    Docs known =
        cache.get(session.reader, key, kept -> new Docs(session, () -> Native.shareDocs(kept)));
    if (known != null) {
      return known;
    }
    Docs copy = of(session, bits);
    // A copy that is kept takes fresh pages, which cost more than the copying.
    if (!session.wasSeen(key.hashCode())) {
      return copy;
    }
    cache.put(
        session.reader,
        key,
        bits.ramBytesUsed(),
        () -> Native.shareDocs(copy.handle),
        kept -> kept);
    return copy;
  }

  /** Takes the bits of every segment in turn, each segment starting at a new word. */
  public static Docs ofSegments(Session session, long[] words) {
    return new Docs(session, () -> Native.docsFromSegments(session.scope, words));
  }

  /** Takes the first {@code length} of some ascending documents. */
  public static Docs of(Session session, int[] docs, int length) {
    return new Docs(session, () -> Native.docsFromList(session.scope, docs, length));
  }

  public int size() {
    return Native.docsSize(handle);
  }

  public FixedBitSet toBits() {
    return new FixedBitSet(
        session.withRoom(() -> Native.docsToBits(session.scope, handle)), session.reader.maxDoc());
  }

  public int[] toList() {
    return session.withRoom(() -> Native.docsToList(session.scope, handle));
  }

  /** Returns about evenly spread documents, the same ones each time. */
  public Docs sample(int size) {
    return new Docs(session, () -> Native.sample(session.scope, handle, size));
  }

  public Docs and(Docs other) {
    return new Docs(session, () -> Native.intersect(session.scope, handle, other.handle));
  }

  @Override
  public void close() {
    session.free(handle);
  }

  /** Stands for one object, and does not keep it once the host has dropped it. */
  private static final class Identity extends WeakReference<Object> {
    private final int hash;

    Identity(Object object) {
      super(object);
      hash = System.identityHashCode(object);
    }

    @Override
    public boolean equals(Object other) {
      return other == this
          || (other instanceof Identity && get() != null && get() == ((Identity) other).get());
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }
}
