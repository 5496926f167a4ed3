package lapidary.solr.facet;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.Shape;
import lapidary.lucene.engine.Sources;
import lapidary.lucene.engine.Tally;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Demands;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import lapidary.solr.host.Requests;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.StatsField;
import org.apache.solr.search.DocSet;

/** Answers {@code stats.field}: each one natively, as a pivot without levels, or else by Solr. */
public final class TopLevelStats {
  private TopLevelStats() {}

  public static void answer(ResponseBuilder rb, Plugin plugin) throws IOException {
    Report report = new Report(rb, plugin);
    Map<String, Object> results = new LinkedHashMap<>();
    for (String text : Requests.values(rb.req.getParams(), StatsParams.STATS_FIELD)) {
      StatsField parsed = new StatsField(rb, text);
      DocSet docs = parsed.computeBaseDocSet();
      try {
        results.put(
            parsed.getOutputKey(), PassOn.orSolr(rb.req, () -> compute(rb, parsed, docs, report)));
      } catch (PassOn passOn) {
        results.put(parsed.getOutputKey(), parsed.computeLocalStatsValues(docs).getStatsValues());
        report.passedOn(StatsParams.STATS_FIELD, parsed.getOutputKey(), passOn);
      }
    }
    rb.rsp.add("stats", FieldStats.section(results));
  }

  private static Object compute(ResponseBuilder rb, StatsField parsed, DocSet hits, Report report)
      throws IOException {
    FieldStats stats = new FieldStats(parsed, rb.req);
    PassOn.when(
        parsed.getIsShard() && stats.hasPercentiles(),
        "percentiles that Solr's coordinator merges");
    if (stats.field != null) {
      IndexHabits.checkField(stats.field, rb.req.getSearcher());
    }
    Demand demand =
        Demands.of(rb.req, stats.hasPercentiles() ? Demand.Rival.NONE : Demand.Rival.STATISTICS);
    try (Counting counting = Counting.on(rb.req.getSearcher())) {
      Bucket root =
          counting.answer(
              Shape.ofPivot(List.of()).with(stats.shape()),
              null,
              demand,
              part -> {
                Docs docs = part.docs(hits);
                return Sources.ofPivot(
                    Tally.ofDocuments(docs, Tally.Caching.NEVER),
                    List.of(),
                    List.of(stats.detail(part, demand.on(docs))));
              });
      Object result = stats.result(root.details.get(0));
      report.counted(StatsParams.STATS_FIELD, stats.key(), counting.session.takeTrace());
      return result;
    }
  }
}
