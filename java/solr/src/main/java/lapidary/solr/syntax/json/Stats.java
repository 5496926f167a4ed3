package lapidary.solr.syntax.json;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lapidary.lucene.engine.Wire.SummaryFigure;
import lapidary.lucene.engine.plan.ExtremesRecorder;
import lapidary.lucene.engine.plan.SummaryRecorder;
import lapidary.solr.compat.SolrInternals;
import lapidary.solr.request.SolrFallback;
import org.apache.solr.search.facet.AggValueSource;
import org.apache.solr.search.facet.AvgAgg;
import org.apache.solr.search.facet.CountValsAgg;
import org.apache.solr.search.facet.HLLAgg;
import org.apache.solr.search.facet.MinMaxAgg;
import org.apache.solr.search.facet.MissingAgg;
import org.apache.solr.search.facet.PercentileAgg;
import org.apache.solr.search.facet.RelatednessAgg;
import org.apache.solr.search.facet.StddevAgg;
import org.apache.solr.search.facet.StrAggValueSource;
import org.apache.solr.search.facet.SumAgg;
import org.apache.solr.search.facet.SumsqAgg;
import org.apache.solr.search.facet.UniqueAgg;
import org.apache.solr.search.facet.UniqueBlockAgg;
import org.apache.solr.search.facet.UniqueBlockFieldAgg;
import org.apache.solr.search.facet.UniqueBlockQueryAgg;
import org.apache.solr.search.facet.VarianceAgg;

/** Reads the functions of one facet. Those of one field share their recorders. */
final class Stats {
  private static final Map<Class<?>, SummaryFigure> FIGURES =
      Map.of(
          CountValsAgg.class, SummaryFigure.COUNT,
          MissingAgg.class, SummaryFigure.MISSING,
          SumAgg.class, SummaryFigure.SUM,
          SumsqAgg.class, SummaryFigure.SUM_OF_SQUARES,
          AvgAgg.class, SummaryFigure.MEAN,
          VarianceAgg.class, SummaryFigure.VARIANCE,
          StddevAgg.class, SummaryFigure.DEVIATION);

  private static final Set<Class<?>> OF_ANY_VALUE =
      Set.of(SumAgg.class, SumsqAgg.class, AvgAgg.class);

  private final FacetTraits found;
  private final Map<Object, SummaryRecorder> summaries = new HashMap<>();
  private final Map<Object, ExtremesRecorder> extremes = new HashMap<>();

  Stats(FacetTraits found) {
    this.found = found;
  }

  /** Goes by the exact class, since an operator may have registered other functions. */
  Stat parse(String key, AggValueSource parsed) {
    Class<?> kind = parsed.getClass();
    if (FIGURES.containsKey(kind)) {
      Operand operand = new Operand(parsed, !OF_ANY_VALUE.contains(kind), found);
      found.sums.add(key);
      SummaryRecorder shared =
          summaries.computeIfAbsent(operand.identity(), first -> new SummaryRecorder(List.of()));
      return new SummaryStat(operand, shared, FIGURES.get(kind), found.isShard);
    } else if (kind == PercentileAgg.class) {
      SolrFallback.when(found.isShard, "percentiles that Solr's coordinator merges");
      found.hasPercentiles = true;
      SummaryRecorder own =
          new SummaryRecorder(SolrInternals.percentilesOf((PercentileAgg) parsed));
      return new SummaryStat(
          new Operand(parsed, true, found), own, SummaryFigure.FIRST_PERCENTILE, false);
    } else if (kind == MinMaxAgg.class) {
      Operand operand = new Operand(parsed, false, found);
      return new ExtremeStat(
          operand,
          extremes.computeIfAbsent(operand.identity(), first -> new ExtremesRecorder()),
          parsed.name().equals("max"));
    } else if (kind == UniqueAgg.class || kind == HLLAgg.class) {
      return new DistinctStat(
          found.field(((StrAggValueSource) parsed).getArg()), kind == HLLAgg.class, found);
    } else if (kind == RelatednessAgg.class) {
      return new RelatednessStat((RelatednessAgg) parsed, found);
    }
    SolrFallback.when(
        kind != UniqueBlockQueryAgg.class && kind != UniqueBlockFieldAgg.class,
        "the function " + parsed.name());
    found.hasBlocks = true;
    return new UniqueBlockStat((UniqueBlockAgg) parsed, found);
  }
}
