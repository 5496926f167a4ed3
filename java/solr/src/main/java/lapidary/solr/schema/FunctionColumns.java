package lapidary.solr.schema;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.FieldColumns;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.values.FieldValues;
import lapidary.lucene.engine.values.IndexField;
import lapidary.solr.request.Limits;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.search.Counting;
import org.apache.lucene.queries.function.ValueSource;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.NumericUtils;

/** Evaluates a function on some documents into a column, which lasts for the request. */
public final class FunctionColumns {
  private static final byte NUMBER = 0;
  private static final byte DATE = 1;
  private static final byte BOOLEAN = 2;
  private static final byte TEXT = 3;
  private static final List<Class<?>> NUMBER_TYPES =
      List.of(Integer.class, Long.class, Float.class, Double.class);

  private final int[] docs;
  private final long[] values;
  private int length;

  /** Calls {@code encode} for each document that has a value. */
  private FunctionColumns(
      Counting counting, ValueSource function, Docs among, ToLongFunction<Object> encode)
      throws IOException {
    counting.session.requireHeap(
        "The values of a function", (long) among.size() * (2 * Integer.BYTES + Long.BYTES));
    int[] all = among.toList();
    docs = new int[all.length];
    values = new long[all.length];
    FunctionValuesOf.forEach(
        counting,
        function,
        all,
        (segmentValues, doc, index) -> {
          Object value = segmentValues.exists(doc) ? segmentValues.objectVal(doc) : null;
          if (value != null) {
            docs[length] = all[index];
            values[length++] = encode.applyAsLong(value);
          }
        });
  }

  /** A column of doubles. */
  public static FieldColumns ofNumbers(Counting counting, ValueSource function, Docs among)
      throws IOException {
    FunctionColumns column =
        new FunctionColumns(
            counting,
            function,
            among,
            value -> {
              SolrFallback.when(
                  !(value instanceof Number), "statistics of a function that gives no numbers");
              return NumericUtils.doubleToSortableLong(((Number) value).doubleValue());
            });
    return FieldValues.computedColumns(counting.session, column.docs, column.values, column.length);
  }

  /**
   * A column whose keys {@link #value} reads. They carry their types, which a coordinator cannot
   * know.
   */
  public static FieldView ofValues(
      Counting counting, ValueSource function, Docs among, Limits limits) throws IOException {
    Map<Object, Integer> ids = new HashMap<>();
    FunctionColumns column =
        new FunctionColumns(
            counting,
            function,
            among,
            value -> {
              if (ids.size() > limits.bucketsLeft()) {
                throw limits.tooManyBuckets();
              }
              return ids.computeIfAbsent(value, first -> ids.size());
            });
    BytesRef[] keys = new BytesRef[ids.size()];
    ids.forEach((value, id) -> keys[id] = key(value));
    List<BytesRef> sorted = Arrays.stream(keys).distinct().sorted().collect(Collectors.toList());
    int[] ordinals =
        Arrays.stream(keys).mapToInt(key -> Collections.binarySearch(sorted, key)).toArray();
    Arrays.setAll(column.values, i -> i < column.length ? ordinals[(int) column.values[i]] : 0);
    return FieldValues.computedView(
        counting.session, column.docs, column.values, column.length, sorted);
  }

  private static BytesRef key(Object value) {
    BytesRefBuilder key = new BytesRefBuilder();
    if (NUMBER_TYPES.contains(value.getClass())) {
      key.append(NUMBER);
      // Adding zero puts the two zeros in one bucket. The long tells apart what a double cannot.
      key.append(
          IndexField.key(NumericUtils.doubleToSortableLong(((Number) value).doubleValue() + 0.0)));
      key.append(IndexField.key(((Number) value).longValue()));
      key.append((byte) NUMBER_TYPES.indexOf(value.getClass()));
    } else if (value instanceof Date) {
      key.append(DATE);
      key.append(IndexField.key(((Date) value).getTime()));
    } else {
      key.append(value instanceof Boolean ? BOOLEAN : TEXT);
      key.append(new BytesRef(value.toString()));
    }
    return key.get();
  }

  public static Object value(BytesRef key) {
    BytesRef rest = new BytesRef(key.bytes, key.offset + 1, key.length - 1);
    switch (key.bytes[key.offset]) {
      case NUMBER:
        double real = NumericUtils.sortableLongToDouble(IndexField.number(rest));
        long whole = NumericUtils.sortableBytesToLong(rest.bytes, rest.offset + Long.BYTES);
        return List.<Object>of((int) whole, whole, (float) real, real)
            .get(rest.bytes[rest.offset + 2 * Long.BYTES]);
      case DATE:
        return new Date(IndexField.number(rest));
      case BOOLEAN:
        return Boolean.valueOf(rest.utf8ToString());
      default:
        return rest.utf8ToString();
    }
  }
}
