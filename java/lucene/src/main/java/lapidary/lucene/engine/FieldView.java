package lapidary.lucene.engine;

import java.io.IOException;
import java.util.List;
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
   * Loads the field, or reads as much of it as is demanded, whichever {@link Admission} finds
   * cheaper. The view may then be asked about the demand's documents only.
   *
   * @throws DeclinedException where the demand's rival is cheaper still
   */
  public static FieldView of(Session session, IndexField field, Demand demand) throws IOException {
    return Admission.admit(
        session,
        field,
        true,
        demand,
        own -> of(own, field),
        columns -> of(session, columns),
        helpers ->
            new FieldView(
                session,
                ValueStream.count(
                    session,
                    field,
                    of(session, field.vocabulary()).handle,
                    demand.counted,
                    helpers)));
  }

  static FieldView of(Session session, long[] ownColumns) {
    return new FieldView(session, session.own(() -> Native.openView(session.scope, ownColumns)));
  }

  /**
   * Holds computed values, such as a function's, for the length of the session.
   *
   * @param docs ascending, each with the value at the same index
   * @param values indexes into the ascending {@code terms}
   */
  public static FieldView ofValues(
      Session session, int[] docs, long[] values, int length, List<BytesRef> terms)
      throws IOException {
    return of(session, ColumnSource.computed(session, docs, values, length, terms));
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
    long[] columns = ColumnSource.loaded(session, field, view);
    return Errand.run(session, view, scope -> Native.openView(scope, columns));
  }
}
