package lapidary.lucene.engine.values;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.FallbackException;
import lapidary.lucene.engine.plan.FieldColumns;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.TreeView;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.util.BytesRef;

/**
 * Gives a facet a field's values, in the form that it counts on. Callers cannot tell which {@link
 * Strategy} has provided them, and so may ask only about the documents of their {@link Demand}. A
 * {@link FallbackException} says that the demand's fallback is cheaper than any.
 */
public final class FieldValues {
  /** Paths are cut off below this level for all requests that look no deeper. */
  private static final int USUAL_LEVELS = 128;

  private FieldValues() {}

  /** Loads the segments that are not loaded yet, whatever that costs. */
  public static FieldView view(Session session, IndexField field) throws IOException {
    return new FieldView(Form.VIEW.load(session, field));
  }

  public static FieldView view(Session session, IndexField field, Demand demand)
      throws IOException {
    return new FieldView(FieldAccess.provide(session, field, Form.VIEW, demand));
  }

  public static FieldColumns columns(Session session, IndexField field, Demand demand)
      throws IOException {
    return new FieldColumns(FieldAccess.provide(session, field, Form.COLUMNS, demand));
  }

  /**
   * Reads the values as paths.
   *
   * @param separator must not be empty
   * @param depthPrefix whether values start with their depth and one further character
   * @param deepest the lowest level that will be looked at
   */
  public static TreeView tree(
      Session session,
      IndexField field,
      String separator,
      boolean depthPrefix,
      int deepest,
      Demand demand)
      throws IOException {
    int levels = deepest <= USUAL_LEVELS ? USUAL_LEVELS : Integer.MAX_VALUE;
    return new TreeView(
        FieldAccess.provide(session, field, Form.tree(separator, depthPrefix, levels), demand));
  }

  /**
   * Holds computed values, such as a function's, for the length of the session.
   *
   * @param docs ascending, each with the value at the same index
   * @param values indexes into the ascending {@code terms}
   */
  public static FieldView computedView(
      Session session, int[] docs, long[] values, int length, List<BytesRef> terms)
      throws IOException {
    return new FieldView(
        Form.VIEW.of(session, ColumnSource.computed(session, docs, values, length, terms)));
  }

  /** The same, for a sortable number of each document. */
  public static FieldColumns computedColumns(
      Session session, int[] docs, long[] numbers, int length) throws IOException {
    return new FieldColumns(
        Form.COLUMNS.of(session, ColumnSource.computed(session, docs, numbers, length, null)));
  }
}
