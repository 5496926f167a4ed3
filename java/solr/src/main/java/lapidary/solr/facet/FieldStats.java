package lapidary.solr.facet;

import java.io.IOException;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Detail;
import lapidary.lucene.engine.DetailShape;
import lapidary.lucene.engine.DetailValue;
import lapidary.solr.host.Counting;
import lapidary.solr.host.PassOn;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.StatsField;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.schema.AbstractEnumField;
import org.apache.solr.schema.SchemaField;

/** One {@code stats.field}, as the engine computes it and as Solr lays it out. */
final class FieldStats {
  /** The engine's statistics are doubles, which hold every whole number below this. */
  private static final double EXACT_MILLIS = 1L << 53;

  private final StatsField parsed;

  /** Null for a function. */
  final FacetField field;

  private final List<Double> percentiles;

  /** SolrJ takes every percentile for a number. */
  private final boolean showsDatePercentiles;

  /** Throws a {@link PassOn} for what the engine does not compute. */
  FieldStats(StatsField parsed, SolrQueryRequest request) {
    this.parsed = parsed;
    // An embedded server names no writer, and hands the response straight to SolrJ.
    String writer = request.getParams().get(CommonParams.WT);
    showsDatePercentiles =
        writer == null ? request.getHttpSolrCall() != null : !writer.equals(CommonParams.JAVABIN);
    SchemaField schemaField = parsed.getSchemaField();
    field =
        schemaField == null
            ? null
            : new FacetField(request.getSchema(), StatsParams.STATS_FIELD, schemaField.getName());
    PassOn.when(
        field != null
            && (field.numbers == null || schemaField.getType() instanceof AbstractEnumField),
        "statistics of a field that has neither numbers nor dates");
    PassOn.when(
        Stream.of(
                StatsField.Stat.distinctValues,
                StatsField.Stat.countDistinct,
                StatsField.Stat.cardinality)
            .anyMatch(parsed::calculateStats),
        "statistics of distinct values");
    PassOn.when(
        request.getParams().getFieldParams(key(), StatsParams.STATS_FACET) != null, "stats.facet");
    percentiles =
        parsed.calculateStats(StatsField.Stat.percentiles)
            ? parsed.getPercentilesList()
            : List.of();
    PassOn.when(
        !percentiles.stream().allMatch(percentile -> percentile >= 0 && percentile <= 100),
        "a percentile outside 0 to 100");
  }

  String key() {
    return parsed.getOutputKey();
  }

  boolean hasPercentiles() {
    return !percentiles.isEmpty();
  }

  DetailShape shape() {
    return DetailShape.ofStats(percentiles);
  }

  Detail detail(Counting counting, Demand demand) throws IOException {
    if (field == null) {
      return Detail.ofStats(
          FunctionColumns.ofNumbers(counting, parsed.getValueSource(), demand.docs),
          Detail.NumberType.DOUBLE,
          false);
    }
    Detail.NumberType type =
        field.numbers == NumberKind.FLOAT
            ? Detail.NumberType.FLOAT
            : field.numbers == NumberKind.DOUBLE
                ? Detail.NumberType.DOUBLE
                : Detail.NumberType.INTEGER;
    return Detail.ofStats(
        field.columns(counting, demand),
        type,
        field.schemaField.multiValued() && !field.schemaField.getType().isPointField());
  }

  NamedList<Object> result(DetailValue stats) {
    boolean isDate = field != null && field.numbers == NumberKind.DATE;
    PassOn.when(
        isDate && stats.count > 0 && Math.max(-stats.min, stats.max) >= EXACT_MILLIS,
        "statistics of dates beyond the year 287,000");
    Function<Double, Object> value =
        number -> stats.count == 0 ? null : isDate ? (Object) new Date(number.longValue()) : number;
    NamedList<Object> result = new SimpleOrderedMap<>();
    add(result, StatsField.Stat.min, value.apply(stats.min));
    add(result, StatsField.Stat.max, value.apply(stats.max));
    add(result, StatsField.Stat.count, stats.count);
    add(result, StatsField.Stat.missing, stats.missing);
    add(result, StatsField.Stat.sum, stats.sum);
    if (isDate) {
      add(result, StatsField.Stat.mean, value.apply(stats.sum / stats.count));
    }
    add(result, StatsField.Stat.sumOfSquares, stats.sumOfSquares);
    if (!isDate) {
      add(result, StatsField.Stat.mean, stats.sum / stats.count);
    }
    double spread = stats.count * stats.sumOfSquares - stats.sum * stats.sum;
    add(
        result,
        StatsField.Stat.stddev,
        stats.count <= 1 ? 0.0 : Math.sqrt(spread / (stats.count * (stats.count - 1.0))));
    NamedList<Object> byPercentile = new NamedList<>();
    for (int i = 0; i < percentiles.size(); i++) {
      byPercentile.add(percentiles.get(i).toString(), value.apply(stats.percentiles[i]));
    }
    if (!isDate || showsDatePercentiles) {
      add(result, StatsField.Stat.percentiles, byPercentile);
    }
    return result;
  }

  private void add(NamedList<Object> result, StatsField.Stat stat, Object value) {
    if (parsed.includeInResponse(stat)) {
      result.add(stat.name(), value);
    }
  }

  /** Of two results with one key, the later takes the earlier's place. */
  static NamedList<Object> section(Map<String, Object> byKey) {
    NamedList<Object> fields = new SimpleOrderedMap<>();
    byKey.forEach(fields::add);
    NamedList<Object> section = new SimpleOrderedMap<>();
    section.add("stats_fields", fields);
    return section;
  }
}
