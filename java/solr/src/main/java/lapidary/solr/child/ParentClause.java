package lapidary.solr.child;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import lapidary.solr.host.SolrInternals;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;

/** One {@code {!parent}} clause of a query, taken apart. */
final class ParentClause {
  final Query query;
  final BitSetProducer parents;

  /** What a child must match: the clause's own query and each of its {@code filters}. */
  final List<Query> conditions;

  private ParentClause(Query query, BitSetProducer parents, List<Query> conditions) {
    this.query = query;
    this.parents = parents;
    this.conditions = conditions;
  }

  /** The distinct clauses of some queries that are not negated, at any depth. */
  static List<ParentClause> findIn(List<Query> queries) {
    Map<Query, ParentClause> found = new LinkedHashMap<>();
    QueryVisitor visitor =
        new QueryVisitor() {
          @Override
          public void visitLeaf(Query leaf) {
            ParentClause clause = of(leaf);
            if (clause != null) {
              found.putIfAbsent(leaf, clause);
            }
          }

          @Override
          public QueryVisitor getSubVisitor(Occur occur, Query parent) {
            return occur == Occur.MUST_NOT ? EMPTY_VISITOR : this;
          }
        };
    queries.stream().filter(Objects::nonNull).forEach(query -> query.visit(visitor));
    return new ArrayList<>(found.values());
  }

  private static ParentClause of(Query query) {
    if (query instanceof ToParentBlockJoinQuery) {
      ToParentBlockJoinQuery join = (ToParentBlockJoinQuery) query;
      return new ParentClause(
          query, SolrInternals.parentsOf(join), conjuncts(join.getChildQuery()));
    }
    BitSetProducer parents = SolrInternals.matchesOfBareJoin(query);
    return parents == null ? null : new ParentClause(query, parents, List.of());
  }

  private static List<Query> conjuncts(Query query) {
    if (!(query instanceof BooleanQuery)) {
      return List.of(query);
    }
    List<BooleanClause> clauses = ((BooleanQuery) query).clauses();
    if (clauses.isEmpty() || !clauses.stream().allMatch(BooleanClause::isRequired)) {
      return List.of(query);
    }
    return clauses.stream().map(BooleanClause::getQuery).collect(Collectors.toList());
  }
}
