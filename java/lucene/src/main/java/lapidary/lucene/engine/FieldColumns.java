package lapidary.lucene.engine;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.util.BytesRef;

/** One field of a session's reader without a dictionary, which ranges and statistics can spare. */
public final class FieldColumns {
  final long handle;

  private FieldColumns(long handle) {
    this.handle = handle;
  }

  /** Like {@link FieldView#of(Session, IndexField, Demand)}. */
  public static FieldColumns of(Session session, IndexField field, Demand demand)
      throws IOException {
    return Admission.admit(
        session,
        field,
        false,
        demand,
        own -> loaded(own, field),
        columns -> of(session, columns),
        null);
  }

  private static FieldColumns loaded(Session session, IndexField field) throws IOException {
    Residents.Loader loader =
        whole -> Native.openColumns(session.scope, ColumnSource.loaded(session, field, whole));
    return new FieldColumns(session.resident(key(field), loader).handle());
  }

  /** Holds a sortable number for each of some ascending documents, until the session ends. */
  public static FieldColumns ofNumbers(Session session, int[] docs, long[] numbers, int length)
      throws IOException {
    return of(session, ColumnSource.computed(session, docs, numbers, length, null));
  }

  private static FieldColumns of(Session session, long[] ownColumns) {
    return new FieldColumns(session.own(() -> Native.openColumns(session.scope, ownColumns)));
  }

  static Object key(IndexField field) {
    return List.of(field);
  }

  /** Empty where the columns have no value. Deleted documents count too. */
  public BytesRef greatestKey() {
    return new BytesRef(Native.greatestKey(handle));
  }
}
