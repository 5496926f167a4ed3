package lapidary.solr.child;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Tags;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.SolrCache;
import org.apache.solr.search.WrappedQuery;

/**
 * Changes a request's query and filters, so that Solr's own code finds the right hits, for the
 * results and for its multi-select alike.
 *
 * <p>Solr can lift a filter but not weaken one, and lifting one {@code child.fq} weakens the join
 * of them all. So the join carries the tags of everything in it, and for each set of tags that a
 * facet of Solr's excludes, the weaker join is added as a further filter. The hits imply it, so it
 * changes nothing until the stronger one is lifted.
 */
final class HitNarrowing {
  private static final Set<String> NONE = Set.of();

  private final ResponseBuilder rb;
  private final ChildQuery children;
  private final Tags tags;

  /** For each host of the clause as it now stands in the request, the host as it was parsed. */
  private final Map<Query, Query> parsedHosts = new IdentityHashMap<>();

  private final List<Query> added = new ArrayList<>();

  /** Whether the query only asks for parents, as a filter does that nothing of Solr's lifts. */
  final boolean impliesQuery;

  HitNarrowing(ResponseBuilder rb, ChildQuery children) {
    this.rb = rb;
    this.children = children;
    this.tags = new Tags(rb.req);
    List<Query> filters = new ArrayList<>(Objects.requireNonNullElse(rb.getFilters(), List.of()));
    rb.setQuery(withNativeJoin(rb.getQuery()));
    filters.replaceAll(this::withNativeJoin);
    childFilterJoin(NONE).ifPresent(added::add);
    Set<Set<String>> exclusions = Exclusions.ofSolrFacets(rb.req);
    impliesQuery =
        !added.isEmpty() && exclusions.isEmpty() && rb.getQuery().equals(children.parentQuery);
    for (Set<String> excluded : exclusions) {
      for (Query weaker : joins(excluded)) {
        if (!added.contains(weaker)) {
          added.add(weaker);
        }
      }
    }
    filters.addAll(added);
    rb.setFilters(filters.isEmpty() ? null : filters);
  }

  /** Whether the request now has a native join, and so is none that Solr has answered by itself. */
  boolean joinsNatively() {
    return !added.isEmpty() || rb.getQuery() instanceof NativeJoin;
  }

  /**
   * The queries that hits match once some tags are lifted.
   *
   * @param withJoins false to leave out what holds anyway for a parent with a counted child
   */
  List<Query> queries(Set<String> excluded, boolean withJoins) {
    List<Query> all = new ArrayList<>(Objects.requireNonNullElse(rb.getFilters(), List.of()));
    all.add(0, rb.getQuery());
    List<Query> kept = new ArrayList<>();
    for (Query query : all) {
      Query host = parsedHosts.get(query);
      if (host != null && !withJoins && !tags.lifts(excluded, host)) {
        kept.add(children.clause.replaceIn(host, new MatchAllDocsQuery()));
      } else if (!tags.lifts(excluded, query) && added.stream().noneMatch(own -> own == query)) {
        kept.add(query);
      }
    }
    if (withJoins) {
      kept.addAll(joins(excluded));
    }
    kept.removeIf(
        query -> query == null || QueryUtils.makeQueryable(query) instanceof MatchAllDocsQuery);
    return kept;
  }

  /** Puts a native join, and the tags of what it joins, in the place of Solr's. */
  private Query withNativeJoin(Query query) {
    if (children.hosts.stream().noneMatch(host -> host == query)) {
      return query;
    }
    ParentClause clause = children.clause;
    boolean needsScores = query == rb.getQuery() && clause.isScored();
    Query replacement =
        needsScores || clause.conditions.isEmpty() || isInFilterCache(query)
            ? clause.query
            : new NativeJoin(children.parents, children.clauseFilters(NONE), clause.query);
    Set<String> inner = tagsOf(clause.conditions);
    // The parsed host keeps only its own tags, which tell whether the whole clause is lifted.
    Query current = clause.replaceIn(query, replacement);
    if (current == query && !inner.isEmpty()) {
      current =
          Counting.isCached(query)
              ? new WrappedQuery(query)
              : ChildQuery.uncached(new WrappedQuery(query));
    }
    if (current != query) {
      inner.addAll(tags.of(query));
      tags.add(current, inner);
    }
    parsedHosts.put(current, query);
    return current;
  }

  /** Solr has answered the query before, and its caches are keyed on it as it is. */
  private boolean isInFilterCache(Query query) {
    SolrCache<Query, DocSet> cache = rb.req.getSearcher().getFilterCache();
    return cache != null && Counting.isCached(query) && cache.get(query) != null;
  }

  /** What has to stand in for the joins that lifting some tags removes. */
  private List<Query> joins(Set<String> excluded) {
    List<Query> joins = new ArrayList<>();
    childFilterJoin(excluded).ifPresent(joins::add);
    List<Query> conditions = children.clauseConditions(excluded);
    for (Query host : children.hosts) {
      if (!tags.lifts(excluded, host) && conditions.size() < children.clause.conditions.size()) {
        Query weaker =
            children.clause.replaceIn(
                host, new NativeJoin(children.parents, children.clauseFilters(excluded), null));
        tags.add(weaker, tagsOf(conditions));
        tags.add(weaker, tags.of(host));
        joins.add(weaker);
      }
    }
    return joins;
  }

  private Optional<Query> childFilterJoin(Set<String> excluded) {
    if (children.childFilters(excluded).isEmpty()) {
      return Optional.empty();
    }
    List<Query> filters = children.allFilters(excluded);
    Query join = new NativeJoin(children.parents, filters, null);
    join = filters.stream().allMatch(Counting::isCached) ? join : ChildQuery.uncached(join);
    tags.add(join, tagsOf(children.childFilters(excluded)));
    tags.add(join, tagsOf(children.clauseConditions(excluded)));
    tags.add(join, children.keepsClause(excluded) ? tagsOf(children.hosts) : NONE);
    return Optional.of(join);
  }

  private Set<String> tagsOf(List<Query> queries) {
    return queries.stream()
        .flatMap(query -> tags.of(query).stream())
        .collect(Collectors.toCollection(HashSet::new));
  }
}
