package lapidary.solr.child;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import lapidary.solr.host.Errors;
import lapidary.solr.host.SolrInternals;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.search.QueryUtils;

/** One {@code {!parent}} clause of a query, taken apart. */
final class ParentClause {
  private static final Pattern CHILD_PARSER = Pattern.compile("\\{!\\s*child\\b|type=.?child\\b");

  final Query query;
  final BitSetProducer parents;

  /** What a child must match: the clause's own query and each of its {@code filters}. */
  final List<Query> conditions;

  private ParentClause(Query query, BitSetProducer parents, List<Query> conditions) {
    this.query = query;
    this.parents = parents;
    this.conditions = conditions;
  }

  /**
   * The one clause in some queries that is not negated, or null.
   *
   * @param where the queries' parameter, for the 400 that two clauses get
   */
  static ParentClause findIn(List<Query> queries, String where, SolrParams params) {
    Map<Query, ParentClause> found = new LinkedHashMap<>();
    for (Query query : queries) {
      Leaves.replace(
          query,
          leaf -> {
            found.computeIfAbsent(leaf, key -> of(leaf, params));
            return leaf;
          });
    }
    if (found.size() > 1) {
      List<Query> two = new ArrayList<>(found.keySet());
      throw Errors.badRequest(
          "There are two {!parent} clauses in "
              + where
              + ": "
              + two.get(0)
              + " and "
              + two.get(1)
              + ". Put only the one whose children are to be counted in q and the others in fq, or"
              + " name the parents in child.facet.which and the children in child.fq.");
    }
    return found.values().stream().findAny().orElse(null);
  }

  boolean isScored() {
    return query instanceof ToParentBlockJoinQuery
        && SolrInternals.isScored((ToParentBlockJoinQuery) query);
  }

  /** Returns {@code host} with another query in the place of this clause. */
  Query replaceIn(Query host, Query replacement) {
    return Leaves.replace(host, leaf -> leaf.equals(query) ? replacement : leaf);
  }

  private static ParentClause of(Query query, SolrParams params) {
    if (query instanceof ToParentBlockJoinQuery) {
      ToParentBlockJoinQuery join = (ToParentBlockJoinQuery) query;
      return new ParentClause(
          query, SolrInternals.parentsOf(join), conjuncts(join.getChildQuery()));
    }
    BitSetProducer matches = SolrInternals.matchesOfBareJoin(query);
    return matches == null || isBareChildJoin(matches, params)
        ? null
        : new ParentClause(query, matches, List.of());
  }

  /** Without a query, {@code {!child}} parses to the class that {@code {!parent}} does. */
  private static boolean isBareChildJoin(BitSetProducer matches, SolrParams params) {
    return matches.toString().startsWith("QueryBitSetProducer(+*:* -")
        && params.stream()
            .flatMap(param -> Arrays.stream(param.getValue()))
            .anyMatch(value -> value != null && CHILD_PARSER.matcher(value).find());
  }

  private static List<Query> conjuncts(Query query) {
    List<BooleanClause> clauses =
        query instanceof BooleanQuery ? ((BooleanQuery) query).clauses() : List.of();
    if (clauses.isEmpty() || !clauses.stream().allMatch(BooleanClause::isRequired)) {
      return List.of(query);
    }
    return clauses.stream().map(BooleanClause::getQuery).collect(Collectors.toList());
  }

  /**
   * Inside a join a purely negative query matches nothing, where as a filter it matches the rest.
   */
  static Query asFilter(Query condition) {
    return QueryUtils.getAbs(condition).equals(condition) ? condition : new MatchNoDocsQuery();
  }
}
