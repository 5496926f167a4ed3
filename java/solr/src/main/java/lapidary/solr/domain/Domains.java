package lapidary.solr.domain;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import lapidary.lucene.engine.Blocks;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.Tally;
import lapidary.solr.host.Errors;
import lapidary.solr.host.ShardBrief;
import lapidary.solr.host.SolrInternals;
import lapidary.solr.plan.Counting;
import lapidary.solr.plan.Matches;
import lapidary.solr.query.ChildJoinQuery;
import lapidary.solr.query.ChildMatch;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.handler.component.QueryComponent;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.search.CollapsingQParserPlugin;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.PostFilter;
import org.apache.solr.search.QueryCommand;
import org.apache.solr.search.QueryResult;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.SolrIndexSearcher;

/** The documents of each facet of a request, given the tags that the facet excludes. */
public final class Domains {
  private static final Set<String> NONE = Set.of();

  private final ResponseBuilder rb;
  private final SolrsExclusions exclusions;

  /** Null where the request has neither child facets nor child filters. */
  private Family family;

  /** The filter that was added for {@code child.fq}, or null. */
  private Query childFilter;

  private boolean hasChildFilterParameter;
  private HitsShortcut shortcut;
  private Boolean hitsHaveParent;
  private final Map<List<?>, DocSet> variants = new HashMap<>();
  private final Map<Set<String>, DocSet> liftedHits = new HashMap<>();

  private Domains(ResponseBuilder rb) {
    this.rb = rb;
    this.exclusions = new SolrsExclusions(rb, this::queries);
  }

  public static Domains of(ResponseBuilder rb) {
    return (Domains) rb.req.getContext().computeIfAbsent(Domains.class, key -> new Domains(rb));
  }

  /** Reads what the request says about children, and makes {@code child.fq} narrow its hits. */
  public void readChildren(boolean hasChildFacets) {
    ChildFilters given = new ChildFilters(rb);
    hasChildFilterParameter = given.areGiven();
    if (rb.getQuery() == null) {
      if (hasChildFacets
          || (given.areGiven()
              && rb.req.getParams().getBool(QueryComponent.COMPONENT_NAME, true))) {
        throw Errors.badRequest(
            "child.* parameters need a search. Leave out query=false, and list Lapidary's component"
                + " after the query component.");
      }
      return;
    }
    boolean filters = given.apply();
    if (!filters && !hasChildFacets) {
      return;
    }
    family = new Family(rb, filters ? given.parse() : List.of());
    childFilter = join(family.filters, NONE);
    if (childFilter != null) {
      Neighbours.filterFirst(rb, family, kept -> join(kept, NONE));
      List<Query> all = new ArrayList<>(Objects.requireNonNullElse(rb.getFilters(), List.of()));
      all.add(childFilter);
      rb.setFilters(all);
    }
    exclusions.listenFor(tagsOfChildren());
  }

  /** Whether {@code child.fq} narrows the hits. */
  public boolean filtersChildren() {
    return childFilter != null;
  }

  /** Tells a shard what it cannot see in its own parameters and handler. */
  public void brief(ModifiableSolrParams toShard) {
    if (hasChildFilterParameter) {
      ShardBrief.setChildFilters(toShard, filtersChildren());
      if (!filtersChildren()) {
        ChildFqAlias.apply(rb, toShard);
      }
    }
    if (family != null) {
      ShardBrief.setOperator(
          toShard, Family.fixesParents(rb), Family.hidesDocuments(rb), Family.imposedFilters(rb));
    }
  }

  /** Call last in {@code prepare}, from the component that calls {@link #afterSearch}. */
  public void beforeSearch(SearchComponent caller) {
    if (family == null) {
      return;
    }
    // For a cached page Solr finds the set of hits anew, without the scores that a collapse goes
    // by.
    if (rb.isNeedDocSet() && hasPostFilter()) {
      rb.setFieldFlags(rb.getFieldFlags() | SolrIndexSearcher.NO_CHECK_QCACHE);
    }
    shortcut = HitsShortcut.take(rb, caller, family, filtersChildren());
  }

  /** Call first in {@code process}. */
  public void afterSearch() {
    if (shortcut != null) {
      shortcut.leave();
      shortcut = null;
    }
  }

  /** The query and the filters, without those that are lifted and with weaker joins. */
  public List<Query> queries(Set<String> excluded) {
    List<Query> queries = new ArrayList<>();
    for (Query query : unlifted(excluded)) {
      Query weaker = weakened(query, excluded);
      if (weaker != null) {
        queries.add(weaker);
      }
    }
    return queries;
  }

  /** The hits under some exclusions, as {@code facet.field} sees them: groups may be truncated. */
  public DocSet hits(Set<String> excluded) throws IOException {
    DocSet collected = collectedHits();
    DocSet hits = excluded.isEmpty() ? collected : liftedHits.get(excluded);
    if (hits == null) {
      if (!excluded.isEmpty() && unlifted(excluded).size() < searched().size()) {
        primeSearch(queries(excluded));
      }
      hits =
          SolrsExclusions.hits(
              rb,
              collected != null ? collected : rb.req.getSearcher().getDocSet(queries(NONE)),
              excluded);
      // Tags that lift nothing yet may do so once a query facet with one of them is parsed.
      liftedHits.put(excluded, hits == collected ? null : hits);
    }
    return hits;
  }

  /**
   * The same, but with all the documents of each key, of which a collapse or grouping keeps one.
   */
  public DocSet variants(Set<String> excluded, String key) throws IOException {
    if (!truncatesGroups() && searched().stream().noneMatch(query -> collapsesOn(query, key))) {
      return hits(excluded);
    }
    DocSet found = variants.get(List.of(excluded, key));
    if (found == null) {
      List<Query> queries = queries(excluded);
      queries.removeIf(query -> collapsesOn(query, key));
      if (queries.stream().anyMatch(PostFilter.class::isInstance)) {
        found = scoredHits(excluded, queries);
      } else {
        primeSearch(queries);
        found = rb.req.getSearcher().getDocSet(queries);
      }
      variants.put(List.of(excluded, key), found);
    }
    return found;
  }

  /**
   * What the request's collapses on a key do with the documents that lack it. Each works on what
   * another has left, so the strictest holds.
   */
  public Tally.Keyless keyless(String key) {
    return searched().stream()
        .filter(query -> collapsesOn(query, key))
        .map(query -> keyless((CollapsingQParserPlugin.CollapsingPostFilter) query))
        .min(Comparator.naturalOrder())
        .orElse(Tally.Keyless.IGNORED);
  }

  private static Tally.Keyless keyless(CollapsingQParserPlugin.CollapsingPostFilter collapse) {
    switch (SolrInternals.nullPolicyOf(collapse)) {
      case COLLAPSE:
        return Tally.Keyless.TOGETHER;
      case EXPAND:
        return Tally.Keyless.APART;
      default:
        return Tally.Keyless.IGNORED;
    }
  }

  private static boolean collapsesOn(Query query, String key) {
    return query instanceof CollapsingQParserPlugin.CollapsingPostFilter
        && ((CollapsingQParserPlugin.CollapsingPostFilter) query).getField().equals(key);
  }

  /** Without a filter, the query is searched a second time. */
  private void primeSearch(List<Query> queries) throws IOException {
    if (ShardBrief.isNativeWanted(rb.req.getParams())
        && queries.stream().anyMatch(query -> query == rb.getQuery())) {
      try (Counting counting = Counting.on(rb.req.getSearcher())) {
        counting.matches.prime(rb.getQuery());
      }
    }
  }

  /** Finds other queries' matches, without searching again for what the hits tell. */
  public KnownHits known() {
    return new KnownHits(rb, searched());
  }

  public BitSetProducer parents() {
    return family.parents;
  }

  /** The live children of the hits that match the child query and every {@code child.fq}. */
  public Docs countedChildren(Counting counting, Set<String> excluded) throws IOException {
    Blocks blocks = counting.blocks(family.parents);
    List<Condition> conditions = childQuery(excluded);
    conditions.addAll(Condition.kept(family.filters, excluded));
    Docs matching = Condition.all(conditions).documents(counting, true);
    if (matching == null && counting.searcher.getIndexReader().hasDeletions()) {
      matching = counting.liveDocs();
    }
    Docs counted = blocks.childrenOf(owners(counting, blocks, excluded), matching);
    if (counted.size() > 0) {
      noteParents(true);
    } else if (hitsHaveParent == null && !counting.isWindow()) {
      DocSet hits = hits(NONE);
      if (hits.size() > 0) {
        noteParents(counting.docs(hits).and(blocks.parents()).size() > 0);
      }
    }
    return counted;
  }

  /** Tells whether some hits, such as a shard's, have a parent among them. */
  public void noteParents(boolean haveOne) {
    hitsHaveParent = haveOne || Boolean.TRUE.equals(hitsHaveParent);
  }

  /** Null where there are no hits, or no child facet has looked at them. */
  public Boolean hitsHaveParent() {
    return hitsHaveParent;
  }

  /** Whether a child facet is best counted on the hits that Solr collects. */
  public boolean wantsCollectedHits(Set<String> excluded) {
    return truncatesGroups()
        || hasPostFilter()
        || (liftsNothing(excluded) && !demandsOnParents(excluded).isEmpty());
  }

  /** Any set that has the same parents of counted children as the hits. Null stands for all. */
  private Docs owners(Counting counting, Blocks blocks, Set<String> excluded) throws IOException {
    if (truncatesGroups()
        || (hasPostFilter() && collectedHits() != null && liftsNothing(excluded))) {
      return counting.docs(hits(excluded));
    } else if (hasPostFilter()) {
      return counting.docs(scoredHits(excluded, queries(excluded)));
    }
    Map<Query, Boolean> demands = demandsOnParents(excluded);
    if (demands.isEmpty()) {
      return blocks.areIntact(counting::liveDocs) ? null : counting.liveDocs();
    } else if (collectedHits() != null && liftsNothing(excluded)) {
      return counting.docs(collectedHits());
    }
    Docs owners = null;
    for (Map.Entry<Query, Boolean> demand : demands.entrySet()) {
      Query query = demand.getKey();
      Docs matches =
          counting.docs(
              demand.getValue()
                  ? counting.matches.ofFilter(query)
                  : counting.matches.ofSearch(query));
      owners = owners == null ? matches : counting.both(owners, matches);
    }
    return owners;
  }

  /**
   * What a hit must match beyond having a counted child, which satisfies the joins. Each query is
   * mapped to whether it is a filter.
   */
  private Map<Query, Boolean> demandsOnParents(Set<String> excluded) {
    Map<Query, Boolean> demands = new LinkedHashMap<>();
    for (Query query : unlifted(excluded)) {
      Query rest =
          replaceClauses(
              query,
              clause ->
                  family.parents.equals(clause.parents)
                      ? new MatchAllDocsQuery()
                      : weakened(clause, excluded));
      if (query != childFilter
          && !(QueryUtils.makeQueryable(rest) instanceof MatchAllDocsQuery)
          && !rest.equals(family.parentQuery)) {
        demands.put(rest, query != rb.getQuery());
      }
    }
    return demands;
  }

  /** Searches as Solr would without the lifted filters, since a collapse keeps the best scores. */
  @SuppressWarnings("deprecation") // The search that replaces this one is not in Solr 9.4.
  private DocSet scoredHits(Set<String> excluded, List<Query> filters) throws IOException {
    boolean keepsQuery = unlifted(excluded).stream().anyMatch(query -> query == rb.getQuery());
    QueryCommand search =
        new QueryCommand()
            .setQuery(Matches.uncached(keepsQuery ? filters.remove(0) : new MatchAllDocsQuery()))
            .setFilterList(filters)
            .setFlags(SolrIndexSearcher.GET_SCORES)
            .setNeedDocSet(true);
    return rb.req.getSearcher().search(new QueryResult(), search).getDocListAndSet().docSet;
  }

  private boolean truncatesGroups() {
    return rb.grouping() && rb.getGroupingSpec().isTruncateGroups();
  }

  /** What one keeps, as a collapse does, depends on every hit that reaches it. */
  private boolean hasPostFilter() {
    for (Query query : searched()) {
      if (query instanceof PostFilter) {
        return true;
      }
    }
    return false;
  }

  private boolean liftsNothing(Set<String> excluded) {
    return excluded.isEmpty()
        || (unlifted(excluded).size() == searched().size()
            && Collections.disjoint(tagsOfChildren(), excluded));
  }

  private DocSet collectedHits() {
    return rb.getResults() == null ? null : rb.getResults().docSet;
  }

  /** The query and the filters as they now stand. */
  private List<Query> searched() {
    List<Query> all = new ArrayList<>(Objects.requireNonNullElse(rb.getFilters(), List.of()));
    all.add(0, rb.getQuery());
    all.removeIf(Objects::isNull);
    return all;
  }

  private List<Query> unlifted(Set<String> excluded) {
    List<Query> kept = searched();
    if (!excluded.isEmpty()) {
      kept.removeIf(exclusions.tagged(excluded)::contains);
    }
    return kept;
  }

  /** Null where nothing is left of the query. */
  private Query weakened(Query query, Set<String> excluded) {
    if (family == null || Collections.disjoint(tagsOfChildren(), excluded)) {
      return query;
    } else if (query == childFilter) {
      return join(Condition.kept(family.filters, excluded), excluded);
    }
    Query weaker = replaceClauses(query, clause -> weakened(clause, excluded));
    return weaker != query && query == rb.getQuery() ? Matches.uncached(weaker) : weaker;
  }

  private Query weakened(ParentClause clause, Set<String> excluded) {
    List<Condition> kept = Condition.kept(clause.conditions, excluded);
    return kept.size() == clause.conditions.size()
        ? clause.query
        : new ChildJoinQuery(
            Objects.requireNonNullElse(clause.parents, family.parents), Condition.all(kept));
  }

  /** Goes by identity, so that an equal clause of someone else's stays as it is. */
  private Query replaceClauses(Query host, Function<ParentClause, Query> replacement) {
    return Leaves.replace(
        host,
        leaf -> {
          for (ParentClause clause : family.clauses) {
            if (clause.query == leaf) {
              return replacement.apply(clause);
            }
          }
          return leaf;
        });
  }

  /** The filter for some of the {@code child.fq}s, or null for none of them. */
  private Query join(List<Condition> filters, Set<String> excluded) {
    if (filters.isEmpty()) {
      return null;
    }
    List<Condition> conditions = childQuery(excluded);
    conditions.addAll(filters);
    ChildMatch match = Condition.all(conditions);
    Query join = new ChildJoinQuery(family.parents, match);
    return match.isWorthCaching() ? join : Matches.uncached(join);
  }

  /** What is left of the child query. It goes with its host, where that is really lifted. */
  private List<Condition> childQuery(Set<String> excluded) {
    List<Condition> conditions = new ArrayList<>();
    for (ParentClause clause : family.clauses) {
      boolean isLifted =
          !Collections.disjoint(family.tags.of(clause.host), excluded)
              && searched().stream().anyMatch(query -> query == clause.host);
      if (!isLifted) {
        conditions.addAll(Condition.kept(clause.conditions, excluded));
      }
    }
    return conditions;
  }

  /** The tags that change which children match. */
  private Set<String> tagsOfChildren() {
    Set<String> tags = new HashSet<>();
    family.filters.forEach(filter -> tags.addAll(filter.tags));
    for (ParentClause clause : family.clauses) {
      tags.addAll(family.tags.of(clause.host));
      clause.conditions.forEach(condition -> tags.addAll(condition.tags));
    }
    return tags;
  }
}
