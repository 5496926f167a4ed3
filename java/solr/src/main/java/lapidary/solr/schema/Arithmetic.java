package lapidary.solr.schema;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.Wire.Operation;
import lapidary.lucene.engine.plan.FieldColumns;
import lapidary.lucene.engine.plan.Formula;
import lapidary.lucene.engine.values.IndexField;
import lapidary.solr.compat.SolrInternals;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.search.ResultKey;
import org.apache.lucene.queries.function.ValueSource;
import org.apache.lucene.queries.function.valuesource.ConstNumberSource;
import org.apache.lucene.queries.function.valuesource.ConstValueSource;
import org.apache.lucene.queries.function.valuesource.DefFunction;
import org.apache.lucene.queries.function.valuesource.DivFloatFunction;
import org.apache.lucene.queries.function.valuesource.DoubleConstValueSource;
import org.apache.lucene.queries.function.valuesource.DoubleFieldSource;
import org.apache.lucene.queries.function.valuesource.DualFloatFunction;
import org.apache.lucene.queries.function.valuesource.FieldCacheSource;
import org.apache.lucene.queries.function.valuesource.FloatFieldSource;
import org.apache.lucene.queries.function.valuesource.IntFieldSource;
import org.apache.lucene.queries.function.valuesource.LinearFloatFunction;
import org.apache.lucene.queries.function.valuesource.LongFieldSource;
import org.apache.lucene.queries.function.valuesource.MaxFloatFunction;
import org.apache.lucene.queries.function.valuesource.MinFloatFunction;
import org.apache.lucene.queries.function.valuesource.ProductFloatFunction;
import org.apache.lucene.queries.function.valuesource.ReciprocalFloatFunction;
import org.apache.lucene.queries.function.valuesource.SimpleFloatFunction;
import org.apache.lucene.queries.function.valuesource.SumFloatFunction;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.schema.IndexSchema;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.search.ValueSourceParser;

/**
 * One of Solr's functions that the engine can evaluate on columns. Those are the ones whose every
 * bit IEEE 754 defines, so that the results are Java's. Logarithms and powers are not among them.
 */
public final class Arithmetic {
  private static final int MOST_STEPS = 256;

  /** Solr's own functions are anonymous, and are known by their names. */
  private static final String SOLRS_OWN = ValueSourceParser.class.getName() + "$";

  private static final Map<String, Operation> OF_DOUBLES =
      Map.of(
          "sqrt",
          Operation.SQUARE_ROOT,
          "floor",
          Operation.FLOOR,
          "ceil",
          Operation.CEILING,
          "rint",
          Operation.ROUND_TO_EVEN);

  private static final Map<Class<?>, NumberKind> FIELDS =
      Map.of(
          IntFieldSource.class,
          NumberKind.INT,
          LongFieldSource.class,
          NumberKind.LONG,
          FloatFieldSource.class,
          NumberKind.FLOAT,
          DoubleFieldSource.class,
          NumberKind.DOUBLE);

  /** Provides the values of a field. */
  public interface Columns {
    FieldColumns of(FacetField field) throws IOException;
  }

  /** In the order of their steps. */
  public final List<FacetField> fields = new ArrayList<>();

  /** Each is an operation, a constant, or for the next field whether it is read as a float. */
  private final List<Object> steps = new ArrayList<>();

  /** FLOAT or DOUBLE. Null where the type is that of a field or a constant. */
  private NumberKind result;

  private final IndexSchema schema;

  private Arithmetic(IndexSchema schema) {
    this.schema = schema;
  }

  /** Null for any other function. */
  public static Arithmetic of(ValueSource function, IndexSchema schema) {
    Arithmetic arithmetic = new Arithmetic(schema);
    try {
      arithmetic.result = arithmetic.add(function, false);
      return arithmetic;
    } catch (SolrFallback unknown) {
      return null;
    }
  }

  /** Goes by the exact class, since an operator may have registered other functions. */
  private NumberKind add(ValueSource function, boolean asFloat) {
    SolrFallback.when(steps.size() > MOST_STEPS, "a long function");
    Class<?> kind = function.getClass();
    if (FIELDS.containsKey(kind)) {
      addField(((FieldCacheSource) function).getField(), FIELDS.get(kind), asFloat);
      return null;
    } else if (kind == ConstValueSource.class
        || kind == DoubleConstValueSource.class
        || kind.getName().equals(SOLRS_OWN + "LongConstValueSource")) {
      ConstNumberSource constant = (ConstNumberSource) function;
      steps.add(asFloat ? (double) constant.getFloat() : constant.getDouble());
      return null;
    } else if (kind == DefFunction.class) {
      List<?> sources = (List<?>) SolrInternals.memberOf(function, "sources");
      fold(Operation.NOTHING, sources, Operation.DEFAULT, asFloat);
      return null;
    } else if (kind == SumFloatFunction.class) {
      fold(0.0, operands(function), Operation.ADD, true);
    } else if (kind == ProductFloatFunction.class) {
      fold(1.0, operands(function), Operation.MULTIPLY, true);
    } else if (kind == MaxFloatFunction.class) {
      fold(Operation.NOTHING, operands(function), Operation.GREATEST, true);
    } else if (kind == MinFloatFunction.class) {
      fold(Operation.NOTHING, operands(function), Operation.LEAST, true);
    } else if (kind == DivFloatFunction.class) {
      apply(function, Operation.DIVIDE, true, "a", "b");
    } else if (kind == LinearFloatFunction.class) {
      addLine(function, "slope", "intercept");
    } else if (kind == ReciprocalFloatFunction.class) {
      steps.add(constant(function, "a"));
      addLine(function, "m", "b");
      steps.add(Operation.DIVIDE);
    } else {
      return addSolrsOwn(function);
    }
    return NumberKind.FLOAT;
  }

  private NumberKind addSolrsOwn(ValueSource function) {
    SolrFallback.when(!function.getClass().getName().startsWith(SOLRS_OWN), "another function");
    String name = function.description().replaceFirst("(?s)\\(.*", "");
    // Older releases take the remainder in floats, where it is as exact as in doubles.
    boolean inFloats =
        function instanceof DualFloatFunction || function instanceof SimpleFloatFunction;
    if (name.equals("sub") && inFloats || name.equals("mod")) {
      apply(
          function,
          name.equals("sub") ? Operation.SUBTRACT : Operation.REMAINDER,
          inFloats,
          "a",
          "b");
    } else {
      Operation operation =
          !inFloats ? OF_DOUBLES.get(name) : name.equals("abs") ? Operation.ABSOLUTE : null;
      SolrFallback.when(operation == null, "another function");
      apply(function, operation, inFloats, "source");
    }
    return inFloats ? NumberKind.FLOAT : NumberKind.DOUBLE;
  }

  private void addField(String name, NumberKind kind, boolean asFloat) {
    SchemaField known = schema.getFieldOrNull(name);
    SolrFallback.when(
        known == null
            || !known.hasDocValues()
            || known.multiValued()
            || NumberKind.of(known.getType()) != kind,
        "another kind of field");
    fields.add(new FacetField(schema, "A function", name));
    steps.add(asFloat);
  }

  private void fold(Object first, List<?> operands, Operation operation, boolean asFloat) {
    SolrFallback.when(operands.isEmpty(), "a function of nothing");
    steps.add(first);
    for (Object operand : operands) {
      add((ValueSource) operand, asFloat);
      steps.add(operation);
    }
  }

  private void apply(
      ValueSource function, Operation operation, boolean asFloat, String... operands) {
    for (String operand : operands) {
      add((ValueSource) SolrInternals.memberOf(function, operand), asFloat);
      if (asFloat && operation == Operation.REMAINDER) {
        // That rounds the operand to a float.
        steps.addAll(List.of(1.0, Operation.MULTIPLY));
      }
    }
    steps.add(operation);
  }

  private void addLine(ValueSource function, String slope, String intercept) {
    add((ValueSource) SolrInternals.memberOf(function, "source"), true);
    steps.addAll(
        List.of(
            constant(function, slope),
            Operation.MULTIPLY,
            constant(function, intercept),
            Operation.ADD));
  }

  private static List<?> operands(ValueSource function) {
    return List.of((Object[]) SolrInternals.memberOf(function, "sources"));
  }

  private static double constant(ValueSource function, String name) {
    return (Float) SolrInternals.memberOf(function, name);
  }

  /** From now on a value that is not 0 exists, as it does for some of Solr's JSON functions. */
  public Arithmetic existingUnlessZero() {
    steps.add(Operation.EXISTS_UNLESS_ZERO);
    return this;
  }

  /** Whether all its values are of one type, which {@link #value} gives. */
  public boolean hasOneType() {
    return result != null;
  }

  /** Takes a key of {@link Formula#view}. */
  public Object value(BytesRef key) {
    Double value = (Double) NumberKind.DOUBLE.value(IndexField.number(key));
    return result == NumberKind.FLOAT ? (Object) value.floatValue() : value;
  }

  /** All but the {@link #fields}. */
  public void addInputs(ResultKey inputs) {
    inputs.add(List.copyOf(steps));
  }

  public Formula bind(Columns columns) throws IOException {
    Formula formula = new Formula();
    Iterator<FacetField> next = fields.iterator();
    for (Object step : steps) {
      if (step instanceof Operation) {
        formula.apply((Operation) step);
      } else if (step instanceof Double) {
        formula.constant((Double) step);
      } else {
        FacetField field = next.next();
        formula.field(columns.of(field), field.numberType(), (Boolean) step);
      }
    }
    return formula;
  }
}
