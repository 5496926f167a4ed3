package lapidary.solr.syntax.stats;

import java.io.IOException;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.lucene.engine.Wire.NumberType;
import lapidary.lucene.engine.Wire.SummaryFigure;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.DistinctRecorder;
import lapidary.lucene.engine.plan.ExtremesRecorder;
import lapidary.lucene.engine.plan.FieldColumns;
import lapidary.lucene.engine.plan.Recorder;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.plan.Summary;
import lapidary.lucene.engine.plan.SummaryRecorder;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.Arithmetic;
import lapidary.solr.schema.FacetField;
import lapidary.solr.schema.FunctionColumns;
import lapidary.solr.schema.NumberKind;
import lapidary.solr.search.Counting;
import lapidary.solr.search.ResultKey;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.StatsField;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.schema.StrField;

/** One {@code stats.field}, as the engine computes it and as Solr lays it out. */
public final class FieldStats {
  /** The engine's statistics are doubles, which hold every whole number below this. */
  private static final double EXACT_MILLIS = 1L << 53;

  private final StatsField parsed;

  /** Null for a function. */
  private final FacetField field;

  /** Null for a field, and for a function that Solr has to evaluate. */
  private final Arithmetic arithmetic;

  private final List<Double> percentiles;
  private final String[] percentileLabels;

  /** SolrJ takes every percentile for a number. */
  private final boolean showsDatePercentiles;

  private final SummaryRecorder summary;

  /** False where only distinct values are wanted, which need no pass over the documents. */
  private final boolean isSummarised;

  private final boolean isNumeric;

  /** Null unless they are wanted of a string or an enum. Those of numbers are in the summary. */
  private final ExtremesRecorder extremes;

  /** Null unless distinct values or their number are wanted. */
  private final DistinctRecorder distinct;

  /** Null unless it is wanted. */
  private final Cardinality cardinality;

  private final boolean isSolrs;

  /** For a {@code stats.field}. That option does not apply to the statistics of children. */
  public static void refuseStatsFacet(StatsField parsed, SolrQueryRequest request) {
    SolrFallback.when(!StatsBreakdown.fieldsOf(parsed, request).isEmpty(), "stats.facet");
  }

  /**
   * Throws a {@link SolrFallback} for what the engine does not compute.
   *
   * @param isSolrs whether Solr could answer the facet that it is part of
   */
  public FieldStats(StatsField parsed, SolrQueryRequest request, boolean isSolrs) {
    this.parsed = parsed;
    this.isSolrs = isSolrs;
    // An embedded server names no writer, and hands the response straight to SolrJ.
    String writer = request.getParams().get(CommonParams.WT);
    showsDatePercentiles =
        writer == null ? request.getHttpSolrCall() != null : !writer.equals(CommonParams.JAVABIN);
    SchemaField schemaField = parsed.getSchemaField();
    field =
        schemaField == null
            ? null
            : new FacetField(request.getSchema(), StatsParams.STATS_FIELD, schemaField.getName());
    arithmetic = field == null ? Arithmetic.of(parsed.getValueSource(), request.getSchema()) : null;
    isNumeric = field == null || (field.numbers != null && !field.isEnum());
    SolrFallback.when(
        !isNumeric
            && (field.isEnum()
                ? field.isMultiValued()
                : schemaField.getType().getClass() != StrField.class),
        "statistics of this field type");
    boolean wantsDistinct =
        parsed.calculateStats(StatsField.Stat.distinctValues)
            || parsed.calculateStats(StatsField.Stat.countDistinct);
    SolrFallback.when(wantsDistinct && field == null, "the distinct values of a function");
    cardinality =
        parsed.calculateStats(StatsField.Stat.cardinality) ? new Cardinality(parsed, field) : null;
    percentiles =
        isNumeric && parsed.calculateStats(StatsField.Stat.percentiles)
            ? parsed.getPercentilesList()
            : List.of();
    SolrFallback.when(
        !percentiles.stream().allMatch(percentile -> percentile >= 0 && percentile <= 100),
        "a percentile outside 0 to 100");
    percentileLabels = percentiles.stream().map(Object::toString).toArray(String[]::new);
    summary = new SummaryRecorder(percentiles).want(SummaryFigure.COUNT);
    boolean wantsSums = wantsAny(StatsField.Stat.sum, StatsField.Stat.sumOfSquares);
    boolean wantsExtremes = wantsAny(StatsField.Stat.min, StatsField.Stat.max);
    isSummarised =
        wantsSums
            || wantsExtremes
            || wantsAny(StatsField.Stat.count, StatsField.Stat.missing, StatsField.Stat.percentiles)
            || !wantsDistinct && cardinality == null;
    if (isNumeric) {
      summary.wantExtremes(
          wantsSums,
          field != null && schemaField.multiValued() && !schemaField.getType().isPointField());
    }
    extremes = isNumeric || !wantsExtremes ? null : new ExtremesRecorder();
    distinct = wantsDistinct ? new DistinctRecorder() : null;
    if (wantsDistinct && parsed.includeInResponse(StatsField.Stat.distinctValues)) {
      distinct.listed = Integer.MAX_VALUE;
    }
  }

  private boolean wantsAny(StatsField.Stat... stats) {
    return Stream.of(stats).anyMatch(parsed::calculateStats);
  }

  public String key() {
    return parsed.getOutputKey();
  }

  public boolean hasPercentiles() {
    return !percentiles.isEmpty();
  }

  public List<Recorder<?>> recorders() {
    return Stream.<Recorder<?>>of(
            isSummarised ? summary : null,
            extremes,
            distinct,
            cardinality == null ? null : cardinality.recorder)
        .filter(Objects::nonNull)
        .collect(Collectors.toList());
  }

  public Stream<FacetField> fields() {
    return arithmetic == null ? Stream.ofNullable(field) : arithmetic.fields.stream();
  }

  /** Whether Solr's code has to be called for each document. */
  boolean isEvaluatedInJava() {
    return field == null && arithmetic == null;
  }

  /** Any other function may read files, scores or the clock. */
  public void addInputs(ResultKey inputs) {
    inputs.forbidIf(isEvaluatedInJava()).add(summary.wanted());
    if (arithmetic != null) {
      arithmetic.addInputs(inputs);
    }
  }

  public void bind(Sources sources, Counting counting, Demand demand) throws IOException {
    if (arithmetic != null) {
      summary.bind(sources, arithmetic.bind(operand -> operand.columns(counting, demand)));
      return;
    } else if (field == null) {
      summary.bind(
          sources,
          FunctionColumns.ofNumbers(counting, parsed.getValueSource(), demand.docs),
          NumberType.DOUBLE);
      return;
    }
    if (distinct != null) {
      distinct.bind(sources, field.load(counting, demand));
    }
    if (cardinality != null) {
      cardinality.recorder.bind(sources, field.load(counting, demand));
    }
    if (!isSummarised) {
      return;
    }
    FieldColumns columns = field.columns(counting, demand);
    summary.bind(sources, columns, field.numberType());
    if (extremes != null) {
      extremes.bind(sources, columns);
    }
  }

  public NamedList<Object> result(Bucket bucket) {
    NamedList<Object> result = new SimpleOrderedMap<>();
    if (!isSummarised) {
      addDistinct(result, bucket);
      return result;
    }
    Summary stats = bucket.get(summary);
    SolrFallback.when(
        isDate() && stats.count > 0 && Math.max(-stats.min, stats.max) >= EXACT_MILLIS,
        "statistics of dates beyond the year 287,000");
    add(
        result,
        StatsField.Stat.min,
        extremes == null ? value(stats, stats.min) : extreme(bucket.get(extremes)[0]));
    add(
        result,
        StatsField.Stat.max,
        extremes == null ? value(stats, stats.max) : extreme(bucket.get(extremes)[1]));
    add(result, StatsField.Stat.count, stats.count);
    add(result, StatsField.Stat.missing, stats.missing);
    addDistinct(result, bucket);
    if (isNumeric) {
      addSums(result, stats);
    }
    return result;
  }

  private void addDistinct(NamedList<Object> result, Bucket bucket) {
    if (distinct != null) {
      Set<Object> values = new TreeSet<>();
      bucket.get(distinct).keys.forEach(key -> values.add(field.value(key)));
      add(result, StatsField.Stat.distinctValues, values);
      add(result, StatsField.Stat.countDistinct, bucket.get(distinct).count);
    }
    if (cardinality != null) {
      add(result, StatsField.Stat.cardinality, cardinality.in(bucket));
    }
  }

  private boolean isDate() {
    return field != null && field.numbers == NumberKind.DATE;
  }

  private Object value(Summary stats, double number) {
    return stats.count == 0 ? null : isDate() ? (Object) new Date((long) number) : (Object) number;
  }

  /** Solr compares strings as UTF-16, which differs from our order only from the surrogates on. */
  private Object extreme(BytesRef key) {
    Object value = key == null ? null : field.value(key);
    SolrFallback.when(
        isSolrs
            && value instanceof String
            && ((String) value).chars().anyMatch(unit -> unit >= Character.MIN_SURROGATE),
        "a least or greatest string that depends on the encoding");
    return value;
  }

  private void addSums(NamedList<Object> result, Summary stats) {
    boolean isDate = isDate();
    add(result, StatsField.Stat.sum, stats.sum);
    if (isDate) {
      add(result, StatsField.Stat.mean, value(stats, stats.sum / stats.count));
    }
    add(result, StatsField.Stat.sumOfSquares, stats.sumOfSquares);
    if (!isDate) {
      add(result, StatsField.Stat.mean, stats.sum / stats.count);
    }
    add(result, StatsField.Stat.stddev, Math.sqrt(stats.variance()));
    NamedList<Object> byPercentile = new NamedList<>(percentileLabels.length);
    for (int i = 0; i < percentiles.size(); i++) {
      byPercentile.add(percentileLabels[i], value(stats, stats.percentiles[i]));
    }
    if (!isDate || showsDatePercentiles) {
      add(result, StatsField.Stat.percentiles, byPercentile);
    }
  }

  private void add(NamedList<Object> result, StatsField.Stat stat, Object value) {
    if (parsed.includeInResponse(stat)) {
      result.add(stat.name(), value);
    }
  }

  /** Of two results with one key, the later takes the earlier's place. */
  public static NamedList<Object> section(Map<String, Object> byKey) {
    NamedList<Object> fields = new SimpleOrderedMap<>();
    byKey.forEach(fields::add);
    NamedList<Object> section = new SimpleOrderedMap<>();
    section.add("stats_fields", fields);
    return section;
  }
}
