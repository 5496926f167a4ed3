package lapidary.solr.child;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import lapidary.lucene.engine.Blocks;
import lapidary.lucene.engine.Docs;
import lapidary.solr.host.Counting;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.PostFilter;

/** A request's parents, and for each of its facets the children that are counted. */
public final class ChildScope {
  private final ResponseBuilder rb;
  private final ChildQuery children;
  private final HitNarrowing hits;
  private UnscoredQuery moved;

  /** Also makes {@code child.fq} narrow the request's hits. */
  public ChildScope(ResponseBuilder rb) {
    this.rb = rb;
    this.children = new ChildQuery(rb);
    this.hits = new HitNarrowing(rb, children);
  }

  public static boolean hasFilters(SolrParams params) {
    String[] filters = params.getParams(ChildQuery.FILTER);
    return filters != null
        && Arrays.stream(filters).anyMatch(filter -> filter != null && !filter.isBlank());
  }

  /** Whether a facet that excludes these tags is counted on the hits that Solr collects. */
  public boolean needsCollectedHits(Set<String> excluded) {
    List<Query> queries = hits.queries(excluded, false);
    boolean liftsNothing =
        excluded.isEmpty()
            || (queries.size() == hits.queries(Set.of(), false).size()
                && children.allFilters(excluded).size() == children.allFilters(Set.of()).size()
                && children.keepsClause(excluded) == children.keepsClause(Set.of()));
    return liftsNothing && (rb.grouping() || !queries.isEmpty());
  }

  /** Call last in {@code prepare}. */
  public void beforeSearch() {
    moved = hits.joinsNatively() ? UnscoredQuery.moveToFilters(rb, hits.impliesQuery) : null;
  }

  /** Call first in {@code process}. */
  public void afterSearch() {
    if (moved != null) {
      moved.restore();
    }
  }

  public BitSetProducer parents() {
    return children.parents;
  }

  public Blocks blocks(Counting counting) throws IOException {
    return counting.blocks(children.parents);
  }

  /** The live children of the hits that match the child query and every {@code child.fq}. */
  public Docs countedChildren(Counting counting, Set<String> excluded) throws IOException {
    Blocks blocks = blocks(counting);
    Docs matching = counting.matchingAll(children.allFilters(excluded));
    if (matching == null && counting.searcher.getIndexReader().hasDeletions()) {
      matching = counting.liveDocs();
    }
    return blocks.childrenOf(hits(counting, blocks, excluded), matching);
  }

  /** Any set that has the same parents with a counted child as the hits. Null stands for all. */
  private Docs hits(Counting counting, Blocks blocks, Set<String> excluded) throws IOException {
    if (needsCollectedHits(excluded) && rb.getResults() != null && rb.getResults().docSet != null) {
      return counting.docs(rb.getResults().docSet);
    }
    List<Query> queries = hits.queries(excluded, false);
    // What a post filter such as collapse keeps depends on every hit that reaches it.
    if (queries.stream().anyMatch(PostFilter.class::isInstance)) {
      queries = hits.queries(excluded, true);
    }
    if (queries.isEmpty() || (queries.size() == 1 && queries.get(0).equals(children.parentQuery))) {
      return blocks.areIntact(counting::liveDocs) ? null : counting.liveDocs();
    }
    return counting.docs(counting.searcher.getDocSet(queries));
  }
}
