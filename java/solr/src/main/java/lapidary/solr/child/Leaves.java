package lapidary.solr.child;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.lucene.queries.function.FunctionScoreQuery;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.query.FilterQuery;
import org.apache.solr.search.WrappedQuery;

/** Walks the queries that match more, and never less, when a clause of theirs matches more. */
final class Leaves {
  private Leaves() {}

  /** Maps the leaves that are not negated. A query in which none changes is returned as it is. */
  static Query replace(Query query, UnaryOperator<Query> map) {
    if (query instanceof BooleanQuery) {
      return replaceClauses((BooleanQuery) query, map);
    } else if (query instanceof DisjunctionMaxQuery) {
      return replaceDisjuncts((DisjunctionMaxQuery) query, map);
    } else if (query instanceof BoostQuery) {
      BoostQuery boosted = (BoostQuery) query;
      return rewrap(
          query, boosted.getQuery(), map, inner -> new BoostQuery(inner, boosted.getBoost()));
    } else if (query instanceof FunctionScoreQuery) {
      FunctionScoreQuery scored = (FunctionScoreQuery) query;
      return rewrap(
          query,
          scored.getWrappedQuery(),
          map,
          inner -> new FunctionScoreQuery(inner, scored.getSource()));
    } else if (query instanceof ConstantScoreQuery) {
      return rewrap(query, ((ConstantScoreQuery) query).getQuery(), map, ConstantScoreQuery::new);
    } else if (query instanceof FilterQuery) {
      return rewrap(query, ((FilterQuery) query).getQuery(), map, FilterQuery::new);
    } else if (query instanceof WrappedQuery) {
      WrappedQuery wrapped = (WrappedQuery) query;
      return rewrap(
          query,
          wrapped.getWrappedQuery(),
          map,
          inner -> {
            WrappedQuery copy = new WrappedQuery(inner);
            copy.setCache(wrapped.getCache());
            copy.setCost(wrapped.getCost());
            return copy;
          });
    }
    return query == null ? null : map.apply(query);
  }

  private static Query rewrap(
      Query outer, Query inner, UnaryOperator<Query> map, UnaryOperator<Query> wrap) {
    Query replaced = replace(inner, map);
    return replaced == inner ? outer : wrap.apply(replaced);
  }

  private static Query replaceClauses(BooleanQuery query, UnaryOperator<Query> map) {
    BooleanQuery.Builder copy =
        new BooleanQuery.Builder().setMinimumNumberShouldMatch(query.getMinimumNumberShouldMatch());
    boolean changed = false;
    for (BooleanClause clause : query.clauses()) {
      Query replaced = clause.isProhibited() ? clause.getQuery() : replace(clause.getQuery(), map);
      changed |= replaced != clause.getQuery();
      copy.add(replaced, clause.getOccur());
    }
    return changed ? copy.build() : query;
  }

  private static Query replaceDisjuncts(DisjunctionMaxQuery query, UnaryOperator<Query> map) {
    List<Query> copy = new ArrayList<>();
    boolean changed = false;
    for (Query disjunct : query.getDisjuncts()) {
      Query replaced = replace(disjunct, map);
      changed |= replaced != disjunct;
      copy.add(replaced);
    }
    return changed ? new DisjunctionMaxQuery(copy, query.getTieBreakerMultiplier()) : query;
  }
}
