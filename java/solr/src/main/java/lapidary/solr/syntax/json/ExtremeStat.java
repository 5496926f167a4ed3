package lapidary.solr.syntax.json;

import java.io.IOException;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.ExtremesRecorder;
import lapidary.lucene.engine.plan.FieldColumns;
import lapidary.lucene.engine.plan.Order;
import lapidary.lucene.engine.plan.Recorder;
import lapidary.lucene.engine.values.IndexField;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.Arithmetic;
import lapidary.solr.schema.FacetField;
import lapidary.solr.schema.IndexCompatibility;
import lapidary.solr.schema.NumberKind;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.schema.FieldType;
import org.apache.solr.schema.StrField;

/** {@code min} or {@code max}. Solr has several ways to them, each with its own types and order. */
final class ExtremeStat extends Stat {
  /** Null for arithmetic, whose extremes are doubles. */
  private final FacetField field;

  private final Arithmetic arithmetic;
  private final ExtremesRecorder recorder;
  private final boolean isGreatest;

  /** Whether Solr goes by the ordinals of a multi-valued field, rather than by one value each. */
  private final boolean isByOrdinals;

  ExtremeStat(Operand operand, ExtremesRecorder recorder, boolean isGreatest) {
    field = operand.field;
    arithmetic = operand.arithmetic;
    this.recorder = recorder;
    this.isGreatest = isGreatest;
    if (field == null) {
      isByOrdinals = false;
      return;
    }
    FieldType type = field.schemaField.getType();
    SolrFallback.when(
        field.numbers == null && !field.isMultiValued() && type.getClass() != StrField.class,
        "min or max of this field type");
    isByOrdinals =
        field.isMultiValued()
            && !type.isPointField()
            && (!field.schemaField.hasDocValues()
                || field.numbers == null
                || field.numbers == NumberKind.DATE);
  }

  @Override
  Recorder<?> recorder() {
    return recorder;
  }

  @Override
  void bind(Context context) throws IOException {
    if (field == null) {
      recorder.bind(context.sources, arithmetic.bind(context::columns));
      return;
    }
    FieldColumns columns = context.columns(field);
    IndexCompatibility.checkNoNan(field, columns);
    recorder.bind(context.sources, columns);
  }

  @Override
  Object value(Bucket bucket, boolean swept) {
    BytesRef key = bucket.get(recorder)[isGreatest ? 1 : 0];
    if (key == null) {
      return null;
    } else if (field == null) {
      return NumberKind.DOUBLE.value(IndexField.number(key));
    } else if (field.numbers == NumberKind.INT) {
      return IndexField.number(key);
    }
    Object value = field.value(key);
    return value instanceof Float && !isByOrdinals ? (Object) ((Float) value).doubleValue() : value;
  }

  @Override
  Order order(boolean swept, boolean descending) {
    // There, each of two buckets without a value is less than the other.
    SolrFallback.when(isByOrdinals, "a sort by min or max of this multi-valued field");
    return recorder.order(isGreatest, field != null && !field.isFloating(), descending);
  }

  @Override
  boolean survivesResizing() {
    return field == null
        || isByOrdinals
        || (field.numbers != NumberKind.INT && field.numbers != NumberKind.LONG);
  }
}
