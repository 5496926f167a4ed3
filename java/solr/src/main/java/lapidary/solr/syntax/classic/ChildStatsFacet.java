package lapidary.solr.syntax.classic;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Shape;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.schema.FacetField;
import lapidary.solr.search.Counting;
import lapidary.solr.search.ResultKey;
import lapidary.solr.syntax.stats.FieldStats;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.handler.component.StatsField;

/** {@code child.stats.field}: the statistics of the counted children. */
final class ChildStatsFacet extends ClassicFacet {
  static final String PARAMETER = "child.stats.field";

  private final FieldStats stats;
  private final Shape shape;

  ChildStatsFacet(FacetParam param, ResponseBuilder rb) {
    super(param, rb);
    stats = new FieldStats(new StatsField(rb, param.text), rb.req, false);
    shape = Shape.ofPivot(List.of(), stats.recorders());
  }

  @Override
  String section() {
    return "stats_fields";
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  Stream<FacetField> countedFields() {
    return stats.fields();
  }

  @Override
  void addSettings(ResultKey inputs) {
    stats.addInputs(inputs);
  }

  @Override
  Sources sources(Counting counting, Tally tally, Demand demand) throws IOException {
    Sources sources = new Sources(Tally.ofDocuments(tally.docs, Caching.NEVER));
    stats.bind(sources, counting, demand);
    return sources;
  }

  @Override
  public Object result(Bucket root) {
    return stats.result(root);
  }

  @Override
  @SuppressWarnings("unchecked") // The section is a list of lists.
  void put(Object result) throws IOException {
    if (rb.rsp.getValues().get(StatsParams.STATS) == null) {
      writeOrdinaryStatistics();
    }
    if (rb.rsp.getValues().get(StatsParams.STATS) == null) {
      rb.rsp.add(StatsParams.STATS, FieldStats.section(Map.of()));
    }
    NamedList<?> section = (NamedList<?>) rb.rsp.getValues().get(StatsParams.STATS);
    ((NamedList<Object>) section.get(section())).add(id.key, result);
  }

  /** A stats component that ran later would add a second section of that name, so it runs now. */
  private void writeOrdinaryStatistics() throws IOException {
    for (SearchComponent component : rb.components) {
      if (rb.doStats && component instanceof org.apache.solr.handler.component.StatsComponent) {
        if (rb.isDistributed()) {
          component.finishStage(rb);
        } else {
          component.process(rb);
        }
        rb.doStats = false;
      }
    }
  }
}
