package lapidary.lucene.engine;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.BytesRef;

/** One field of a session's reader in native memory: a column per segment, under one dictionary. */
public final class FieldView {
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
   * Holds computed values, such as a function's, for the length of the session.
   *
   * @param docs ascending, each with the value at the same index
   * @param terms ascending, where the values are indexes into them; null where they are numbers
   */
  public static FieldView ofValues(
      Session session, int[] docs, long[] values, int length, List<BytesRef> terms)
      throws IOException {
    List<LeafReaderContext> leaves = session.reader.leaves();
    long[] columns = new long[leaves.size()];
    for (LeafReaderContext leaf : leaves) {
      long column =
          new ColumnLoader(session, leaf.reader()).load(leaf.docBase, docs, values, length, terms);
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
    for (LeafReaderContext leaf : leaves) {
      LeafReader segment = leaf.reader();
      ColumnKey key = new ColumnKey(field, segment.getFieldInfos().fieldInfo(field.name));
      residents.retireIf(segment.getCoreCacheHelper(), key::outdates);
      Residents.Resident column =
          residents.acquire(
              segment.getCoreCacheHelper(),
              key,
              session,
              resident -> new ColumnLoader(session, segment).load(field, resident));
      residents.addPart(view, column);
      columns[leaf.ord] = column.handle();
    }
    return session.withRoom(() -> Native.openView(session.scope, columns));
  }

  /** Within one segment, values change only by in-place updates, which start a new generation. */
  static final class ColumnKey {
    private final IndexField field;
    private final DocValuesType type;
    private final long generation;

    ColumnKey(IndexField field, FieldInfo info) {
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
