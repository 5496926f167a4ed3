package lapidary.solr.child;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import lapidary.lucene.engine.Blocks;
import lapidary.lucene.engine.Docs;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Errors;
import org.apache.lucene.search.Query;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.QueryUtils;

/** A request's parents, and the conditions that its counted children meet. */
public final class ChildScope {
  private final ResponseBuilder rb;
  private final ParentClause clause;

  public ChildScope(ResponseBuilder rb) {
    List<ParentClause> clauses = ParentClause.findIn(Collections.singletonList(rb.getQuery()));
    if (clauses.size() > 1) {
      throw Errors.badRequest(
          "q has more than one {!parent} clause: "
              + clauses.get(0).query
              + " and "
              + clauses.get(1).query
              + ". Keep the one whose children are to be counted, and move the other to an fq.");
    }
    if (clauses.isEmpty()) {
      throw Errors.badRequest(
          "Child facets need to know the parents. Write q={!parent which=PARENTS}CHILDREN.");
    }
    this.rb = rb;
    this.clause = clauses.get(0);
  }

  public Blocks blocks(Counting counting) throws IOException {
    return Blocks.of(counting.session, clause.parents);
  }

  /** The live children of the hits that match the child query. */
  public Docs countedChildren(Counting counting) throws IOException {
    Docs matching = null;
    for (Query condition : clause.conditions) {
      boolean matchesNothing = !QueryUtils.getAbs(condition).equals(condition);
      Docs docs =
          counting.docs(matchesNothing ? DocSet.empty() : counting.searcher.getDocSet(condition));
      matching = matching == null ? docs : matching.and(docs);
    }
    if (matching == null && counting.searcher.getIndexReader().hasDeletions()) {
      matching = counting.docs(counting.searcher.getLiveDocSet());
    }
    // When the hits are the join itself, every matching child has a parent among them.
    boolean isBareJoin =
        rb.getQuery() == clause.query
            && rb.getFilters() == null
            && !rb.grouping()
            && !counting.searcher.getIndexReader().hasDeletions();
    return blocks(counting)
        .childrenOf(isBareJoin ? null : counting.docs(rb.getResults().docSet), matching);
  }
}
