package lapidary.lucene.engine;

import java.io.IOException;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.IOFunction;

/** One field of a session's reader in native memory: a column per segment, under one dictionary. */
public final class FieldView {
  private static final int DOCS_WORTH_A_THREAD = 1 << 15;

  /** A generous guess at what a segment's load holds until it ends. */
  private static final int LOADING_BYTES_PER_DOC = 64;

  final Session session;
  final long handle;

  private FieldView(Session session, long handle) {
    this.session = session;
    this.handle = handle;
  }

  /** Loads the segments that are not loaded yet. */
  public static FieldView of(Session session, IndexField field) throws IOException {
    return new FieldView(
        session, session.resident(field, view -> load(session, field, view)).handle());
  }

  /**
   * Loads the field, or reads as much of it as is demanded, whichever {@link Admission} finds
   * cheaper. The view may then be asked about the demand's documents only.
   *
   * @throws DeclinedException where the demand's rival is cheaper still
   */
  public static FieldView of(Session session, IndexField field, Demand demand) throws IOException {
    return Admission.admit(session, field, demand, () -> of(session, field), part -> part);
  }

  /** Holds the values of some ascending documents, or of all for null, until the session ends. */
  static FieldView ofPart(Session session, IndexField field, int[] docs) throws IOException {
    return ofColumns(session, leaf -> new PartLoader(session, leaf, docs).load(field));
  }

  /**
   * Holds computed values, such as a function's, for the length of the session.
   *
   * @param docs ascending, each with the value at the same index
   * @param terms ascending, where the values are indexes into them; null where they are numbers
   */
  public static FieldView ofValues(
      Session session, int[] docs, long[] values, int length, List<BytesRef> terms)
      throws IOException {
    return ofColumns(
        session,
        leaf -> {
          int maxDoc = leaf.reader().maxDoc();
          int first = PartLoader.firstFrom(docs, length, leaf.docBase);
          int end = PartLoader.firstFrom(docs, length, leaf.docBase + maxDoc);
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
            return out.finish();
          } finally {
            draft.discard();
          }
        });
  }

  private static FieldView ofColumns(Session session, IOFunction<LeafReaderContext, Long> loader)
      throws IOException {
    List<LeafReaderContext> leaves = session.reader.leaves();
    long[] columns = new long[leaves.size()];
    for (LeafReaderContext leaf : leaves) {
      long column = loader.apply(leaf);
      columns[leaf.ord] = session.own(() -> column);
    }
    return new FieldView(session, session.own(() -> Native.openView(session.scope, columns)));
  }

  /** For each of some distinct keys, the documents that have it. Null stands for no value. */
  public List<Docs> split(Docs docs, List<BytesRef> keys) {
    WireWriter out = new WireWriter();
    byte[] encoded = out.list(keys, out::optionalBytes).finish();
    long[] parts =
        session.withRoom(() -> Native.split(session.scope, handle, docs.handle, encoded));
    return Arrays.stream(parts)
        .mapToObj(part -> new Docs(session, () -> part))
        .collect(Collectors.toList());
  }

  /** Returns the handle of a view that stays loaded for as long as {@code whole} does. */
  static long asPartOf(Residents.Resident whole, Session session, IndexField field)
      throws IOException {
    Residents residents = session.engine.residents;
    Residents.Resident view =
        residents.acquire(
            session.reader.getReaderCacheHelper(),
            field,
            session,
            loading -> load(session, field, loading));
    residents.addPart(whole, view);
    return view.handle();
  }

  private static long load(Session session, IndexField field, Residents.Resident view)
      throws IOException {
    Residents residents = session.engine.residents;
    List<LeafReaderContext> leaves = session.reader.leaves();
    long[] columns = new long[leaves.size()];
    session.engine.helpers.forEach(
        leaves.size(),
        helpersWorthwhile(session, field),
        index -> {
          LeafReader segment = leaves.get(index).reader();
          ColumnKey key = new ColumnKey(field, segment);
          residents.retireIf(segment.getCoreCacheHelper(), key::outdates);
          Residents.Resident column =
              residents.acquire(
                  segment.getCoreCacheHelper(),
                  key,
                  session,
                  resident -> ColumnLoader.load(session, segment, field, resident));
          residents.addPart(view, column);
          columns[index] = column.handle();
        });
    return Errand.run(session, view, scope -> Native.openView(scope, columns));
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
    return session.engine.residents.isLoaded(
        segment.getCoreCacheHelper(), new ColumnKey(field, segment));
  }

  /** Within one segment, values change only by in-place updates, which start a new generation. */
  static final class ColumnKey {
    private final IndexField field;
    private final DocValuesType type;
    private final long generation;

    ColumnKey(IndexField field, LeafReader segment) {
      FieldInfo info = segment.getFieldInfos().fieldInfo(field.name);
      this.field = field;
      this.type = info == null ? DocValuesType.NONE : info.getDocValuesType();
      this.generation = info == null ? -1 : info.getDocValuesGen();
    }

    boolean outdates(Object other) {
      return other instanceof ColumnKey
          && ((ColumnKey) other).field.equals(field)
          && ((ColumnKey) other).generation < generation;
    }

    @Override
    public boolean equals(Object other) {
      if (!(other instanceof ColumnKey)) {
        return false;
      }
      ColumnKey that = (ColumnKey) other;
      return field.equals(that.field) && type == that.type && generation == that.generation;
    }

    @Override
    public int hashCode() {
      return Objects.hash(field, type, generation);
    }
  }
}
