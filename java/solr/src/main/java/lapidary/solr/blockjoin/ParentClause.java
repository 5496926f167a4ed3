package lapidary.solr.blockjoin;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.solr.compat.SolrInternals;
import lapidary.solr.request.Requests;
import lapidary.solr.request.Tags;
import lapidary.solr.search.Matches;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.QParser;
import org.apache.solr.search.QueryParsing;
import org.apache.solr.search.SyntaxError;
import org.apache.solr.search.join.BlockJoinChildQParserPlugin;

/** One occurrence of {@code {!parent}} in a query or a filter, taken apart. */
final class ParentClause {
  final Query query;

  /** The {@code q} or the {@code fq} that holds it, as that was parsed. */
  final Query host;

  /** Whether a hit need not match it, as a boost or one side of an OR. */
  final boolean isOptional;

  /** Null where Solr does not let it be read. */
  final BitSetProducer parents;

  /** What a child must match: the clause's own query and each of its {@code filters}. */
  final List<Condition> conditions;

  private ParentClause(Query query, Query host, boolean isOptional, Tags tags) {
    this.query = query;
    this.host = host;
    this.isOptional = isOptional;
    this.parents = SolrInternals.parentsOfJoin(query);
    List<Condition> parts =
        query instanceof ToParentBlockJoinQuery
            ? Condition.ofChildQuery(((ToParentBlockJoinQuery) query).getChildQuery(), tags)
            : List.of();
    this.conditions =
        Matches.isCached(host)
            ? parts
            : parts.stream().map(Condition::uncached).collect(Collectors.toList());
  }

  /** The clauses in a query that are not negated. */
  static List<ParentClause> in(Query host, ResponseBuilder rb, Tags tags) {
    List<ParentClause> found = new ArrayList<>();
    Function<Boolean, UnaryOperator<Query>> collector =
        isOptional ->
            leaf -> {
              if (leaf instanceof ToParentBlockJoinQuery
                  || (SolrInternals.isBareJoin(leaf) && !isBareChildJoin(leaf, rb))) {
                found.add(new ParentClause(leaf, host, isOptional, tags));
              }
              return leaf;
            };
    Leaves.replace(host, collector.apply(false), collector.apply(true));
    return found;
  }

  /**
   * Without a query, {@code {!child of=X}} parses to exactly what {@code {!parent which='+*:* -X'}}
   * does. So it is the former if the search has a {@code {!child}} that gives this query.
   */
  private static boolean isBareChildJoin(Query join, ResponseBuilder rb) {
    if (Requests.allValues(rb.req.getParams())
        .noneMatch(text -> text.contains("child") && text.contains("of"))) {
      return false;
    }
    SolrQueryRequest aside = Requests.beside(rb.req, rb.req.getParams());
    return ReparsedQuery.ofSearch(rb, true).stream()
        .flatMap(ReparsedQuery::texts)
        // A clause inside a quoted one has its own quotes escaped.
        .flatMap(text -> Stream.of(text, text.replaceAll("\\\\(.)", "$1")))
        .anyMatch(text -> childJoinsIn(text, aside).contains(join));
  }

  private static List<Query> childJoinsIn(String text, SolrQueryRequest request) {
    List<Query> joins = new ArrayList<>();
    for (int at = text.indexOf("{!"); at >= 0; at = text.indexOf("{!", at + 1)) {
      try {
        ModifiableSolrParams local = new ModifiableSolrParams();
        int end = QueryParsing.parseLocalParams(text, at, local, request.getParams());
        if (BlockJoinChildQParserPlugin.NAME.equals(local.get(QueryParsing.TYPE))) {
          joins.add(QParser.getParser(text.substring(at, end), request).getQuery());
        }
      } catch (SyntaxError | SolrException noLocalParams) {
        continue;
      }
    }
    return joins;
  }

  boolean isScored() {
    return query instanceof ToParentBlockJoinQuery
        && SolrInternals.mayBeScored((ToParentBlockJoinQuery) query);
  }
}
