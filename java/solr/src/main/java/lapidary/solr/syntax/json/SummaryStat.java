package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import lapidary.lucene.engine.Wire.SummaryFigure;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Order;
import lapidary.lucene.engine.plan.Recorder;
import lapidary.lucene.engine.plan.Summary;
import lapidary.lucene.engine.plan.SummaryRecorder;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import lapidary.solr.schema.IndexCompatibility;

/** A function of the number of a field's values, of their sums, or of their ranks. */
final class SummaryStat extends Stat {
  private final Operand operand;
  private final SummaryRecorder recorder;
  private final SummaryFigure figure;
  private final boolean isShard;

  SummaryStat(Operand operand, SummaryRecorder recorder, SummaryFigure figure, boolean isShard) {
    SolrFallback.when(
        operand.field != null
            && operand.field.numbers == null
            && figure != SummaryFigure.COUNT
            && figure != SummaryFigure.MISSING,
        "arithmetic on text");
    this.operand = operand;
    this.recorder = recorder.want(figure);
    this.figure = figure;
    this.isShard = isShard;
  }

  @Override
  Recorder<?> recorder() {
    return recorder;
  }

  @Override
  void bind(Context context) throws IOException {
    FacetField field = operand.field;
    if (field == null) {
      recorder.bind(context.sources, operand.arithmetic.bind(context::columns));
      return;
    }
    if (figure == SummaryFigure.MISSING
        && field.isMultiValued()
        && !field.schemaField.hasDocValues()) {
      IndexCompatibility.checkMissing(field, context.counting.searcher);
      IndexCompatibility.checkNoNan(field, context.counting, context.demand);
    }
    recorder.bind(context.sources, context.columns(field), field.numberType());
  }

  @Override
  Object value(Bucket bucket, boolean swept) {
    Summary summary = bucket.get(recorder);
    switch (figure) {
      case COUNT:
        return summary.count;
      case MISSING:
        return summary.missing;
      case SUM:
        return summary.sum;
      case SUM_OF_SQUARES:
        return summary.sumOfSquares;
      case MEAN:
        return isShard
            ? List.of((int) summary.count, summary.sum)
            : (Object) (summary.count == 0 ? 0 : summary.sum / summary.count);
      case FIRST_PERCENTILE:
        List<Double> percentiles =
            Arrays.stream(summary.percentiles).boxed().collect(Collectors.toList());
        return summary.count == 0
            ? null
            : percentiles.size() == 1 ? percentiles.get(0) : percentiles;
      default:
        return isShard
            ? List.of((int) summary.count, summary.sumOfSquares, summary.sum)
            : (Object)
                (figure == SummaryFigure.VARIANCE
                    ? summary.variance()
                    : Math.sqrt(summary.variance()));
    }
  }

  @Override
  Order order(boolean swept, boolean descending) {
    return recorder.order(figure, descending);
  }

  @Override
  boolean survivesResizing() {
    return figure != SummaryFigure.DEVIATION || operand.isMultiValued();
  }
}
