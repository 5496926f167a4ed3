package lapidary.lucene.engine.values;

import java.io.IOException;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import lapidary.lucene.engine.cache.NativeCache;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.IOFunction;

/** Gets a native column for each segment of a session's reader, in one of three ways. */
final class ColumnSource {
  private static final int DOCS_WORTH_A_THREAD = 1 << 15;

  /** A generous guess at what a segment's load holds until it ends. */
  private static final int LOADING_BYTES_PER_DOC = 64;

  /**
   * The share of the budget that segments may fill with their own keys, where only the terms are
   * loaded.
   */
  private static final double UNSHARED_KEYS = 1.0 / 16;

  private ColumnSource() {}

  /** Loads the segments that are not loaded yet. They stay for as long as {@code whole} does. */
  static long[] loaded(Session session, IndexField field, NativeCache.Entry whole)
      throws IOException {
    if (field.isTermsOnly) {
      return loadedInTurn(session, field, whole);
    }
    List<LeafReaderContext> leaves = session.reader.leaves();
    long[] columns = new long[leaves.size()];
    session.forEach(
        leaves.size(),
        helpersWorthwhile(session, field),
        index -> columns[index] = loaded(session, field, leaves.get(index).reader(), whole));
    return columns;
  }

  /**
   * Segments mostly have the same terms. Joining those as they pile up keeps the load within little
   * more than it leaves.
   */
  private static long[] loadedInTurn(Session session, IndexField field, NativeCache.Entry whole)
      throws IOException {
    long[] columns = new long[session.reader.leaves().size()];
    double unshared = 0;
    for (LeafReaderContext leaf : session.reader.leaves()) {
      unshared +=
          hasColumn(session, field, leaf.reader())
              ? 0
              : FieldSize.of(leaf.reader(), field).bytesOfKeys();
      columns[leaf.ord] = loaded(session, field, leaf.reader(), whole);
      if (unshared > UNSHARED_KEYS * session.engine.budgetBytes) {
        session.runWithRoom(
            () -> Native.shareKeys(session.scope, Arrays.copyOf(columns, leaf.ord + 1)));
        unshared = 0;
      }
    }
    return columns;
  }

  private static long loaded(
      Session session, IndexField field, LeafReader segment, NativeCache.Entry whole)
      throws IOException {
    NativeCache cache = session.engine.cache;
    ColumnKey key = new ColumnKey(field, segment);
    cache.retireIf(segment.getCoreCacheHelper(), key::outdates);
    return cache.acquirePart(
        whole,
        segment.getCoreCacheHelper(),
        key,
        session,
        entry -> {
          entry.isColumn = true;
          return ColumnLoader.load(session, segment, field, entry);
        });
  }

  /** One for each further large segment to load, while there is memory for what each holds. */
  private static int helpersWorthwhile(Session session, IndexField field) {
    IntSummaryStatistics large =
        session.reader.leaves().stream()
            .map(LeafReaderContext::reader)
            .filter(segment -> segment.maxDoc() >= DOCS_WORTH_A_THREAD)
            .filter(segment -> !hasColumn(session, field, segment))
            .mapToInt(LeafReader::maxDoc)
            .summaryStatistics();
    if (large.getCount() < 2) {
      return 0;
    }
    long affordable = session.engine.usage().freeBytes() / LOADING_BYTES_PER_DOC / large.getMax();
    return (int) Math.min(large.getCount(), affordable) - 1;
  }

  static boolean hasColumn(Session session, IndexField field, LeafReader segment) {
    return session.engine.cache.isLoaded(
        segment.getCoreCacheHelper(), new ColumnKey(field, segment));
  }

  /** Holds what is demanded of the field until the session ends. */
  static long[] read(Session session, IndexField field, Demand demand) throws IOException {
    int[] docs = demand.needsWholeField() ? null : demand.docs.toList();
    return ofSession(
        session, leaf -> new HitsLoader(session, leaf, docs, demand.leading).load(field));
  }

  /**
   * Holds computed values, such as a function's, for the length of the session.
   *
   * @param docs ascending, each with the value at the same index
   * @param terms ascending, where the values are indexes into them; null where they are numbers
   */
  static long[] computed(
      Session session, int[] docs, long[] values, int length, List<BytesRef> terms)
      throws IOException {
    return ofSession(
        session,
        leaf -> {
          int maxDoc = leaf.reader().maxDoc();
          int first = HitsLoader.firstFrom(docs, length, leaf.docBase);
          int end = HitsLoader.firstFrom(docs, length, leaf.docBase + maxDoc);
          ColumnWriter.Draft draft = new ColumnWriter.Draft();
          try {
            ColumnWriter out = new ColumnWriter(session, draft, maxDoc, end - first);
            out.begin(false, terms == null ? ColumnWriter.NUMBERS : terms.size());
            for (int i = first; i < end; i++) {
              out.add(docs[i] - leaf.docBase, values[i]);
            }
            if (terms != null) {
              out.addTerms(terms.iterator()::next, terms.size());
            }
            return out.finish(false);
          } finally {
            draft.discard();
          }
        });
  }

  private static long[] ofSession(Session session, IOFunction<LeafReaderContext, Long> loader)
      throws IOException {
    List<LeafReaderContext> leaves = session.reader.leaves();
    long[] columns = new long[leaves.size()];
    for (LeafReaderContext leaf : leaves) {
      long column = loader.apply(leaf);
      columns[leaf.ord] = session.own(() -> column);
    }
    return columns;
  }
}
