package lapidary.solr.domain;

import java.io.IOException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import lapidary.solr.compat.CloseHooks;
import lapidary.solr.request.Tags;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.solr.common.SolrException;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SimpleFacets;
import org.apache.solr.request.SolrRequestInfo;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.ExtendedQueryBase;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.SyntaxError;

/**
 * Hands a domain to the facets that Solr answers, whichever component they run in.
 *
 * <p>Solr can lift a filter but not weaken one, and lifting one {@code child.fq} weakens the join
 * of them all. Its three routines for exclusions each look up the excluded tags, and then read the
 * request's filters once. So the look-ups are noted, and that one reading gets the domain's
 * queries. {@link ExclusionsCheck} proves that the running Solr works that way.
 *
 * <p>Other code may look up a tag too, as {@code {!knn}} does. So each look-up gets a {@link
 * Guard}, which is among the filters and undoes the look-up for any reader that has not made it.
 */
final class SolrsExclusions {
  private final ResponseBuilder rb;
  private final Function<Set<String>, List<Query>> domain;
  private Set<String> tags = Set.of();

  /** Null but between a look-up and the reading that follows it. */
  private OneReading next;

  private boolean isOwnLookUp;

  SolrsExclusions(ResponseBuilder rb, Function<Set<String>, List<Query>> domain) {
    this.rb = rb;
    this.domain = domain;
  }

  void listenFor(Set<String> childTags) {
    tags = childTags;
    for (String tag : tags) {
      Tags.register(
          rb.req,
          tag,
          () -> isListening() && !keepsQuery(tag) ? rb.getQuery() : new MatchAllDocsQuery());
      Tags.register(rb.req, tag, () -> isListening() ? lookUp(tag) : new MatchAllDocsQuery());
    }
  }

  /** Elevation looks tags up before the search, and gives them another meaning. */
  private boolean isListening() {
    return !isOwnLookUp && rb.getResults() != null;
  }

  /** The hits as Solr's own multi-select finds them, with its groups truncated. */
  DocSet hits(DocSet all, Set<String> excluded) throws IOException {
    List<Query> queries = Collections.disjoint(tags, excluded) ? null : domain.apply(excluded);
    Query query = rb.getQuery();
    List<Query> filters = rb.getFilters();
    isOwnLookUp = true;
    try {
      if (queries != null) {
        rb.setQuery(queries.removeIf(one -> one == query) ? query : new MatchAllDocsQuery());
        rb.setFilters(queries);
      }
      return classic(rb, all, excluded);
    } finally {
      isOwnLookUp = false;
      rb.setQuery(query);
      rb.setFilters(filters);
    }
  }

  static DocSet classic(ResponseBuilder rb, DocSet all, Set<String> excluded) throws IOException {
    return new SimpleFacets(rb.req, all, rb.req.getParams(), rb) {
      DocSet lifted() throws IOException {
        try {
          return computeDocSet(all, List.copyOf(excluded));
        } catch (SyntaxError e) {
          throw new SolrException(SolrException.ErrorCode.BAD_REQUEST, e);
        }
      }
    }.lifted();
  }

  /** The queries with any of some tags. */
  Set<Query> tagged(Set<String> excluded) {
    isOwnLookUp = true;
    try {
      return QueryUtils.getTaggedQueries(rb.req, excluded);
    } finally {
      isOwnLookUp = false;
    }
  }

  /** Puts the request's own filters back, and tells whether a look-up was waiting for a reading. */
  boolean forgetLookUps() {
    OneReading waiting = next;
    next = null;
    if (waiting != null) {
      rb.setFilters(waiting.usual);
    }
    return waiting != null;
  }

  private boolean keepsQuery(String tag) {
    OneReading waiting = next;
    forgetLookUps();
    boolean keeps = domain.apply(Set.of(tag)).stream().anyMatch(query -> query == rb.getQuery());
    if (waiting != null) {
      await(waiting);
    }
    return keeps;
  }

  private Query lookUp(String tag) {
    await(next != null ? next : new OneReading());
    next.lookedUp.add(tag);
    OneReading reading = next;
    int end = reading.lookedUp.size();
    Guard guard = new Guard(() -> reading.missingAfter(end));
    reading.guards.add(guard);
    // A query that has taken it in may stay in the filter cache, and must not keep the request.
    if (SolrRequestInfo.getRequestInfo() != null) {
      CloseHooks.add(SolrRequestInfo.getRequestInfo(), () -> guard.filters = List::of);
    }
    return guard;
  }

  private void await(OneReading reading) {
    next = reading;
    rb.setFilters(reading);
  }

  private List<Query> filtersWithout(List<String> excluded) {
    List<Query> queries = domain.apply(new HashSet<>(excluded));
    queries.removeIf(query -> query == rb.getQuery());
    return queries;
  }

  /** Stands in for the request's filters until it is read. */
  private final class OneReading extends AbstractList<Query> {
    final List<Query> usual = rb.getFilters();
    final List<String> lookedUp = new ArrayList<>();
    final List<Query> guards = new ArrayList<>();
    private List<Query> queries;

    @Override
    public Query get(int index) {
      return read().get(index);
    }

    @Override
    public int size() {
      return read().size();
    }

    private List<Query> read() {
      if (queries == null) {
        forgetLookUps();
        queries = filtersWithout(lookedUp);
        // Solr lifts these itself, by whichever of their tags the reader has looked up.
        Set<Query> tagged = tagged(new HashSet<>(lookedUp));
        Stream.ofNullable(usual)
            .flatMap(List::stream)
            .filter(tagged::contains)
            .forEach(queries::add);
        queries.addAll(guards);
      }
      return queries;
    }

    /** What it lacks for a reader that has made only the look-ups from one on. */
    List<Query> missingAfter(int lookUps) {
      // To the code that made a look-up, and has read no filters, the tag means nothing.
      List<Query> missing =
          queries == null
              ? new ArrayList<>()
              : filtersWithout(lookedUp.subList(lookUps, lookedUp.size()));
      missing.removeIf(query -> queries.stream().anyMatch(kept -> kept == query));
      return missing;
    }
  }

  /**
   * The domain without the tags that were looked up after its own. A facet's look-ups are the last
   * before its reading, so it lifts their guards, and those that remain leave just its domain.
   * Usually none remains, and so none is ever searched.
   */
  private static final class Guard extends ExtendedQueryBase {
    volatile Supplier<List<Query>> filters;

    Guard(Supplier<List<Query>> filters) {
      this.filters = filters;
      setCache(false);
    }

    @Override
    public Query rewrite(IndexSearcher searcher) {
      BooleanQuery.Builder all =
          new BooleanQuery.Builder().add(new MatchAllDocsQuery(), BooleanClause.Occur.FILTER);
      filters
          .get()
          .forEach(query -> all.add(QueryUtils.makeQueryable(query), BooleanClause.Occur.FILTER));
      return all.build();
    }

    @Override
    public void visit(QueryVisitor visitor) {
      visitor.visitLeaf(this);
    }

    @Override
    public boolean equals(Object other) {
      return other == this;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(this);
    }
  }
}
