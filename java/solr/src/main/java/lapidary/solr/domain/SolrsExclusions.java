package lapidary.solr.domain;

import java.io.IOException;
import java.util.AbstractList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.common.SolrException;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.StatsField;
import org.apache.solr.request.SimpleFacets;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.SyntaxError;
import org.apache.solr.search.facet.FacetProcessor;

/**
 * Hands a domain to the facets that Solr answers, whichever component they run in.
 *
 * <p>Solr can lift a filter but not weaken one, and lifting one {@code child.fq} weakens the join
 * of them all. Its three routines for exclusions each look up the excluded tags, and then read the
 * request's filters once. So the look-ups are noted, and that one reading gets the domain's
 * queries. Nothing else ever sees a changed filter, and to anything else the tags lift nothing.
 */
final class SolrsExclusions {
  private static final Set<String> ROUTINES =
      Set.of(
          SimpleFacets.class.getName(), StatsField.class.getName(), FacetProcessor.class.getName());

  private final ResponseBuilder rb;
  private final Function<Set<String>, List<Query>> domain;

  /** Null but between a look-up and the reading that follows it. */
  private OneReading next;

  private boolean isOwnLookUp;

  SolrsExclusions(ResponseBuilder rb, Function<Set<String>, List<Query>> domain) {
    this.rb = rb;
    this.domain = domain;
  }

  /** The hits as Solr's own multi-select finds them. */
  static DocSet hits(ResponseBuilder rb, DocSet all, Set<String> excluded) throws IOException {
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

  void listenFor(Set<String> tags) {
    tags.forEach(tag -> Tags.register(rb.req, tag, () -> lookUp(tag)));
  }

  /**
   * The queries with any of some tags. It spares the walk of the stack that tells who is asking.
   */
  Set<Query> tagged(Set<String> tags) {
    isOwnLookUp = true;
    try {
      return QueryUtils.getTaggedQueries(rb.req, tags);
    } finally {
      isOwnLookUp = false;
    }
  }

  /** Returns the query for Solr to lift: {@code q} if the domain has a weaker one, else none. */
  private Query lookUp(String tag) {
    if (!isOwnLookUp && isAskedByAFacet()) {
      if (next == null) {
        next = new OneReading(rb.getFilters());
      }
      next.excluded.add(tag);
      rb.setFilters(next.usual);
      boolean keepsQuery =
          domain.apply(Set.of(tag)).stream().anyMatch(query -> query == rb.getQuery());
      rb.setFilters(next);
      if (!keepsQuery) {
        return rb.getQuery();
      }
    }
    return new MatchAllDocsQuery();
  }

  private static boolean isAskedByAFacet() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .map(StackWalker.StackFrame::getClassName)
                    .dropWhile(SolrsExclusions::isOnTheWay)
                    .findFirst()
                    .filter(ROUTINES::contains)
                    .isPresent());
  }

  private static boolean isOnTheWay(String className) {
    return className.equals(SolrsExclusions.class.getName())
        || className.startsWith(Tags.class.getName() + "$")
        || className.equals(QueryUtils.class.getName());
  }

  /** Puts the usual filters back as soon as it is read. */
  private final class OneReading extends AbstractList<Query> {
    final List<Query> usual;
    final Set<String> excluded = new HashSet<>();
    private List<Query> queries;

    OneReading(List<Query> usual) {
      this.usual = usual;
    }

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
        next = null;
        rb.setFilters(usual);
        queries = domain.apply(excluded);
        queries.removeIf(query -> query == rb.getQuery());
      }
      return queries;
    }
  }
}
