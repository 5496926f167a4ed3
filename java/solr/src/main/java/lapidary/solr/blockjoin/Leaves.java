package lapidary.solr.blockjoin;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import lapidary.solr.compat.MovedApi;
import org.apache.lucene.queries.function.FunctionScoreQuery;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.query.FilterQuery;
import org.apache.solr.search.WrappedQuery;

/** Walks the queries that match more, and never less, when a clause of theirs matches more. */
final class Leaves {
  private Leaves() {}

  /** Maps the leaves that are not negated. A query in which none changes is returned as it is. */
  static Query replace(Query query, UnaryOperator<Query> map) {
    return replace(query, map, map);
  }

  /** Leaves that a match of the whole need not match go to {@code optional}. */
  static Query replace(Query query, UnaryOperator<Query> map, UnaryOperator<Query> optional) {
    UnaryOperator<Query> inside = inner -> replace(inner, map, optional);
    UnaryOperator<Query> aside = inner -> replace(inner, optional);
    if (query instanceof BooleanQuery) {
      return replaceClauses((BooleanQuery) query, inside, aside);
    } else if (query instanceof DisjunctionMaxQuery) {
      DisjunctionMaxQuery best = (DisjunctionMaxQuery) query;
      return replaceDisjuncts(best, best.getDisjuncts().size() == 1 ? inside : aside);
    } else if (query instanceof BoostQuery) {
      BoostQuery boosted = (BoostQuery) query;
      return rewrap(
          query, boosted.getQuery(), inside, inner -> new BoostQuery(inner, boosted.getBoost()));
    } else if (query instanceof FunctionScoreQuery) {
      FunctionScoreQuery scored = (FunctionScoreQuery) query;
      return rewrap(
          query,
          scored.getWrappedQuery(),
          inside,
          inner -> new FunctionScoreQuery(inner, scored.getSource()));
    } else if (query instanceof ConstantScoreQuery) {
      return rewrap(
          query, ((ConstantScoreQuery) query).getQuery(), inside, ConstantScoreQuery::new);
    } else if (query instanceof FilterQuery) {
      return rewrap(query, ((FilterQuery) query).getQuery(), inside, FilterQuery::new);
    } else if (query instanceof WrappedQuery) {
      WrappedQuery wrapped = (WrappedQuery) query;
      return rewrap(
          query,
          wrapped.getWrappedQuery(),
          inside,
          inner -> {
            WrappedQuery copy = new WrappedQuery(inner);
            copy.setCache(wrapped.getCache());
            copy.setCost(wrapped.getCost());
            return copy;
          });
    }
    return query == null ? null : map.apply(query);
  }

  /** Whether a leaf that is not negated passes a test. */
  static boolean has(Query query, Predicate<Query> test) {
    return replace(query, leaf -> test.test(leaf) ? new MatchAllDocsQuery() : leaf) != query;
  }

  static boolean optionalClausesOnlyRank(BooleanQuery query) {
    return query.getMinimumNumberShouldMatch() == 0
        && query.clauses().stream().anyMatch(BooleanClause::isRequired);
  }

  private static boolean needsEveryShouldClause(BooleanQuery query) {
    long should =
        query.clauses().stream()
            .filter(clause -> MovedApi.occur(clause) == BooleanClause.Occur.SHOULD)
            .count();
    return !optionalClausesOnlyRank(query)
        && should <= Math.max(1, query.getMinimumNumberShouldMatch());
  }

  private static Query rewrap(
      Query outer, Query inner, UnaryOperator<Query> inside, UnaryOperator<Query> wrap) {
    Query replaced = inside.apply(inner);
    return replaced == inner ? outer : wrap.apply(replaced);
  }

  private static Query replaceClauses(
      BooleanQuery query, UnaryOperator<Query> inside, UnaryOperator<Query> aside) {
    BooleanQuery.Builder copy =
        new BooleanQuery.Builder().setMinimumNumberShouldMatch(query.getMinimumNumberShouldMatch());
    UnaryOperator<Query> optional = needsEveryShouldClause(query) ? inside : aside;
    boolean changed = false;
    for (BooleanClause clause : query.clauses()) {
      UnaryOperator<Query> map = clause.isRequired() ? inside : optional;
      Query own = MovedApi.query(clause);
      Query replaced = clause.isProhibited() ? own : map.apply(own);
      changed |= replaced != own;
      copy.add(replaced, MovedApi.occur(clause));
    }
    return changed ? copy.build() : query;
  }

  private static Query replaceDisjuncts(DisjunctionMaxQuery query, UnaryOperator<Query> inside) {
    List<Query> copy = new ArrayList<>();
    boolean changed = false;
    for (Query disjunct : query.getDisjuncts()) {
      Query replaced = inside.apply(disjunct);
      changed |= replaced != disjunct;
      copy.add(replaced);
    }
    return changed ? new DisjunctionMaxQuery(copy, query.getTieBreakerMultiplier()) : query;
  }
}
