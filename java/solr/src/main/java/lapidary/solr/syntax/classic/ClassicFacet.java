package lapidary.solr.syntax.classic;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Sources;
import lapidary.lucene.engine.Tally;
import lapidary.solr.domain.Domains;
import lapidary.solr.plan.Counting;
import lapidary.solr.plan.Facet;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.DocSet;

/** A facet that a parameter names. It counts hits, or their parents by the children's values. */
abstract class ClassicFacet extends Facet {
  final FacetParam param;
  final ResponseBuilder rb;

  ClassicFacet(FacetParam param, ResponseBuilder rb) {
    super(param);
    this.param = param;
    this.rb = rb;
  }

  /** The part of {@code facet_counts} that the result goes to. */
  abstract String section();

  abstract Sources sources(Counting counting, Tally tally, Demand demand) throws IOException;

  @Override
  protected final Sources sources(Counting counting, Demand demand) throws IOException {
    Tally tally =
        param.isChild()
            ? blocks(counting)
            : Tally.ofDocuments(counting.docs(hits()), Counting.cachingOfHits(rb));
    return sources(counting, tally, demand.on(tally.docs));
  }

  DocSet hits() throws IOException {
    return Domains.of(rb).hits(param.excludedTags);
  }

  private Tally blocks(Counting counting) throws IOException {
    return counting.once(
        List.of(Tally.class, param.excludedTags),
        () ->
            Tally.ofBlocks(
                Domains.of(rb).countedChildren(counting, param.excludedTags),
                counting.blocks(parents())));
  }

  @Override
  protected final BitSetProducer parents() {
    return param.isChild() ? Domains.of(rb).parents() : null;
  }

  @Override
  public boolean isSolrs() {
    return !param.isChild();
  }

  @Override
  protected Demand.Rival rival() {
    return isSolrs() ? Demand.Rival.COUNTS : Demand.Rival.NONE;
  }

  @Override
  protected boolean suitsWindows() {
    return !isSolrs();
  }

  @Override
  public boolean correctsSolrsMerge() {
    return param.hasLocalOptions();
  }

  /** Solr writes a count as an int whenever it fits. */
  static Number count(long count) {
    return count < Integer.MAX_VALUE ? (Number) (int) count : (Number) count;
  }
}
