package lapidary.lucene.engine;

import java.io.IOException;
import java.util.List;
import java.util.function.ToIntFunction;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.IOSupplier;

/** The parents of a session's reader, each with the children that were indexed before it. */
public final class Blocks {
  private static final Object REFUSED = new Object();

  private final Session session;
  private final Residents.Resident resident;
  final long handle;

  private Blocks(Session session, Residents.Resident resident) {
    this.session = session;
    this.resident = resident;
    this.handle = resident.handle();
  }

  /** Finds the parents of a reader, or null if it has none that would do. */
  public interface Parents {
    Docs find() throws IOException;
  }

  /** Equal producers share their native copy. They must include deleted parents, as Lucene's do. */
  public static Blocks of(Session session, BitSetProducer parents) throws IOException {
    return of(session, parents, () -> copy(session, parents));
  }

  /** Shares one native copy per reader between equal keys. Null if {@code parents} finds null. */
  public static Blocks of(Session session, Object key, Parents parents) throws IOException {
    Residents.Resident resident =
        session.resident(
            key,
            loading -> {
              Docs found = parents.find();
              // An empty doc set holds the place, so that a refusal is remembered as well.
              loading.memo = found == null ? REFUSED : null;
              return session.withRoom(
                  () ->
                      found == null
                          ? Native.docsFromList(session.scope, new int[0], 0)
                          : Native.openBlocks(session.scope, found.handle));
            });
    return resident.memo == REFUSED ? null : new Blocks(session, resident);
  }

  private static Docs copy(Session session, BitSetProducer producer) throws IOException {
    List<LeafReaderContext> leaves = session.reader.leaves();
    ToIntFunction<LeafReaderContext> wordsOf =
        leaf -> FixedBitSet.bits2words(leaf.reader().maxDoc());
    long[] words = new long[leaves.stream().mapToInt(wordsOf).sum()];
    int first = 0;
    for (LeafReaderContext leaf : leaves) {
      BitSet parents = producer.getBitSet(leaf);
      if (parents instanceof FixedBitSet) {
        long[] own = ((FixedBitSet) parents).getBits();
        System.arraycopy(own, 0, words, first, Math.min(own.length, wordsOf.applyAsInt(leaf)));
      } else if (parents != null) {
        DocIdSetIterator docs = new BitSetIterator(parents, 0);
        for (int doc = docs.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = docs.nextDoc()) {
          words[first + (doc >> 6)] |= 1L << doc;
        }
      }
      first += wordsOf.applyAsInt(leaf);
    }
    return Docs.ofSegments(session, words);
  }

  /**
   * Returns the documents of {@code among} whose parent is a hit.
   *
   * @param hits null for all parents
   * @param among null for all children, deleted ones included
   */
  public Docs childrenOf(Docs hits, Docs among) {
    long candidates = among == null ? 0 : among.handle;
    return new Docs(
        session,
        () -> Native.childrenOf(session.scope, handle, hits == null ? 0 : hits.handle, candidates));
  }

  /** Returns all parents, deleted or not. */
  public Docs parents() {
    return new Docs(session, () -> Native.parentsOf(session.scope, handle, 0));
  }

  /** Returns the parents, deleted or not, that have a child among the documents. */
  public Docs parentsOf(Docs docs) {
    return new Docs(session, () -> Native.parentsOf(session.scope, handle, docs.handle));
  }

  /**
   * Whether deletions have taken whole blocks only. {@code live} gives the reader's live documents.
   */
  public boolean areIntact(IOSupplier<Docs> live) throws IOException {
    if (resident.memo == null && session.reader.hasDeletions()) {
      try (Docs ofLiveParents = childrenOf(live.get(), null);
          Docs liveChildren = childrenOf(null, live.get());
          Docs both = ofLiveParents.and(liveChildren)) {
        resident.memo = both.size() == ofLiveParents.size() && both.size() == liveChildren.size();
      }
    }
    return !Boolean.FALSE.equals(resident.memo);
  }

  /** Returns the parents that are among the documents or have a child there. */
  public Docs ownersOf(Docs docs) {
    return new Docs(session, () -> Native.ownersOf(session.scope, handle, docs.handle));
  }
}
