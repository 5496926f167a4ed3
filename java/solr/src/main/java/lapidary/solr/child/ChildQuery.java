package lapidary.solr.child;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Tags;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.schema.IndexSchema;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.search.QParser;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.SyntaxError;
import org.apache.solr.search.WrappedQuery;
import org.apache.solr.search.join.BlockJoinParentQParser;

/** What a request says about parents and children, before anything is evaluated. */
final class ChildQuery {
  static final String FILTER = "child.fq";
  private static final String WHICH = "child.facet.which";

  final BitSetProducer parents;

  /** The query of the parents, or null where a {@code {!parent}} clause gives them. */
  final Query parentQuery;

  /** The {@code {!parent}} clause that gives the child query, or null. */
  final ParentClause clause;

  /** The {@code q} or the {@code fq}s that hold the clause. */
  final List<Query> hosts = new ArrayList<>();

  private final List<Query> childFilters = new ArrayList<>();
  private final Tags tags;

  /** One wrapper per filter, since {@link Counting} knows a query by its identity. */
  private final Map<Query, Query> uncachedTwins = new IdentityHashMap<>();

  ChildQuery(ResponseBuilder rb) {
    SolrQueryRequest request = rb.req;
    SolrParams params = request.getParams();
    tags = new Tags(request);
    Query which = parse(request, WHICH, params.get(WHICH));
    List<Query> searched = Collections.singletonList(rb.getQuery());
    ParentClause found = ParentClause.findIn(searched, "q", params);
    if (found == null && which == null && rb.getFilters() != null) {
      searched = rb.getFilters();
      found = ParentClause.findIn(searched, "fq", params);
    }
    clause = found;
    if (clause != null) {
      searched.stream()
          .filter(query -> clause.replaceIn(query, new MatchAllDocsQuery()) != query)
          .forEach(hosts::add);
      parents = clause.parents;
      parentQuery = null;
    } else {
      parentQuery =
          which != null ? QueryUtils.makeQueryable(which) : topLevelDocuments(request.getSchema());
      parents = BlockJoinParentQParser.getCachedBitSetProducer(request, parentQuery);
    }
    for (String text : Objects.requireNonNullElse(params.getParams(FILTER), new String[0])) {
      Optional.ofNullable(parse(request, FILTER, text)).ifPresent(childFilters::add);
    }
  }

  /** Whether the child query applies once the filters with these tags are lifted. */
  boolean keepsClause(Set<String> excluded) {
    return hosts.stream().anyMatch(host -> !tags.lifts(excluded, host));
  }

  /** The parts of the child query that are not lifted, as they were parsed. */
  List<Query> clauseConditions(Set<String> excluded) {
    return keepsClause(excluded) ? unlifted(clause.conditions, excluded) : List.of();
  }

  List<Query> childFilters(Set<String> excluded) {
    return unlifted(childFilters, excluded);
  }

  /** The parts of the child query that are not lifted, as filters. */
  List<Query> clauseFilters(Set<String> excluded) {
    boolean cached = hosts.stream().allMatch(Counting::isCached);
    List<Query> filters = new ArrayList<>();
    for (Query condition : clauseConditions(excluded)) {
      Query filter = ParentClause.asFilter(condition);
      filters.add(cached ? filter : uncachedTwins.computeIfAbsent(filter, ChildQuery::uncached));
    }
    return filters;
  }

  /** Everything that a counted child matches. */
  List<Query> allFilters(Set<String> excluded) {
    List<Query> filters = clauseFilters(excluded);
    filters.addAll(childFilters(excluded));
    return filters;
  }

  static Query uncached(Query query) {
    if (!Counting.isCached(query)) {
      return query;
    }
    WrappedQuery wrapped = new WrappedQuery(query);
    wrapped.setCache(false);
    return wrapped;
  }

  private List<Query> unlifted(List<Query> queries, Set<String> excluded) {
    return queries.stream()
        .filter(query -> !tags.lifts(excluded, query))
        .collect(Collectors.toList());
  }

  private static Query topLevelDocuments(IndexSchema schema) {
    SchemaField path = schema.getFields().get(IndexSchema.NEST_PATH_FIELD_NAME);
    if (path == null) {
      throw Errors.badRequest(
          "child.* parameters need to know which documents are parents. Add "
              + WHICH
              + "=QUERY, such as "
              + WHICH
              + "=type:product, or write q={!parent which=QUERY}CHILDREN.");
    }
    return new BooleanQuery.Builder()
        .add(new MatchAllDocsQuery(), Occur.MUST)
        .add(path.getType().getExistenceQuery(null, path), Occur.MUST_NOT)
        .build();
  }

  /** Blank text is no query, as in an {@code fq}. */
  private static Query parse(SolrQueryRequest request, String parameter, String text) {
    if (text == null || text.isBlank()) {
      return null;
    }
    try {
      QParser parser = QParser.getParser(text, request);
      parser.setIsFilter(true);
      return parser.getQuery();
    } catch (SyntaxError e) {
      throw Errors.unparsable(parameter, text, e);
    }
  }
}
