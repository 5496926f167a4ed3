package lapidary.solr.syntax.stats;

import java.io.IOException;
import java.util.stream.Stream;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Node;
import lapidary.lucene.engine.plan.Shape;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.plan.Facet;
import lapidary.solr.request.FacetId;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import lapidary.solr.search.Counting;
import lapidary.solr.search.Demands;
import lapidary.solr.search.ResultKey;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.DocSet;

/** A top-level {@code stats.field}: one bucket, with the field's records. */
final class StatsFacet extends Facet {
  final FieldStats stats;

  private final StatsBreakdown breakdown;
  private final Shape shape;

  /** Null until they are needed, which on a coordinator they never are. */
  private DocSet hits;

  private final StatsDomain domain;
  private final boolean isSolrs;

  /** {@code isMerged} says that it goes through our merger. */
  StatsFacet(FacetId id, StatsDomain domain, SolrQueryRequest request, boolean isMerged) {
    super(id);
    this.domain = domain;
    // Solr's code can be handed the documents of one core, but a shard may lack the plugin.
    isSolrs = domain.key == null || !isMerged;
    stats = new FieldStats(domain.parsed, request, isSolrs);
    if (isMerged) {
      FieldStats.refuseStatsFacet(domain.parsed, request);
    }
    // Copying such values into a column takes longer than Solr's whole pass over them.
    SolrFallback.when(
        stats.isEvaluatedInJava()
            && !isMerged
            && !stats.hasPercentiles()
            && !Demands.insists(request),
        "a function that Solr evaluates as fast");
    Node root = new Node();
    stats.recorders().forEach(root::record);
    breakdown = new StatsBreakdown(domain.parsed, stats, root, request);
    shape = new Shape(root);
  }

  @Override
  public boolean isSolrs() {
    return isSolrs;
  }

  @Override
  public boolean hasPercentiles() {
    return stats.hasPercentiles();
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public Stream<FacetField> fields() {
    return Stream.concat(stats.fields(), breakdown.fields());
  }

  @Override
  protected Demand.Fallback fallback() {
    return stats.hasPercentiles() ? Demand.Fallback.NONE : Demand.Fallback.STATISTICS;
  }

  @Override
  protected void addInputs(ResultKey inputs) {
    stats.addInputs(inputs.addKey(domain.resultKey()));
  }

  @Override
  protected boolean isAdditive() {
    return breakdown.isEmpty();
  }

  @Override
  protected Sources sources(Counting counting, Demand demand) throws IOException {
    hits = hits == null ? domain.documents() : hits;
    Docs docs = counting.docs(hits);
    Sources sources = new Sources(Tally.ofDocuments(docs, Caching.NEVER));
    stats.bind(sources, counting, demand.on(docs));
    breakdown.bind(sources, counting, demand.on(docs));
    return sources;
  }

  @Override
  public Object result(Bucket root) {
    NamedList<Object> result = stats.result(root);
    breakdown.addTo(result, root);
    return result;
  }
}
