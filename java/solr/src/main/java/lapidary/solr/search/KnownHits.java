package lapidary.solr.search;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.lucene.engine.docs.Docs;
import lapidary.solr.compat.SolrInternals;
import lapidary.solr.request.Requests;
import lapidary.solr.request.SolrFallback;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.PostFilter;
import org.apache.solr.search.SolrIndexSearcher;

/** What the collected hits say about the matches of queries that repeat the search. */
public final class KnownHits {
  /** Copying more than this takes longer than a request would notice. */
  private static final long CHEAP_BYTES = 2 << 20;

  /** Null where Solr has collected none. */
  private final DocSet hits;

  /** The query and the filters. Every hit matches each of them. */
  private final Set<Query> implied = new HashSet<>();

  /** Whether the hits are all that match them. */
  private boolean areComplete;

  private final boolean insists;

  public KnownHits(ResponseBuilder rb, List<Query> searched) {
    hits = rb.getResults() == null ? null : rb.getResults().docSet;
    insists = Demands.insists(rb.req);
    NamedList<Object> header = rb.rsp.getResponseHeader();
    areComplete =
        hits != null
            && !rb.grouping()
            && SolrInternals.searchesOf(rb).equals(List.of(rb))
            // Inside a rank query, a purely negative query matches nothing.
            && rb.getRankQuery() == null
            && !Requests.isPartial(header)
            && Pipeline.collectsAllHits(rb.req);
    for (Query query : searched) {
      if (query instanceof PostFilter) {
        areComplete = false;
      } else if (!(query instanceof MatchAllDocsQuery)) {
        implied.add(Matches.unwrapped(query));
      }
    }
  }

  /** The live documents that match all of some queries, of which there is at least one. */
  public Docs matching(Counting counting, List<Query> queries) throws IOException {
    boolean repeatsSearch =
        areComplete
            && !implied.isEmpty()
            && queries.stream()
                .map(Matches::unwrapped)
                .collect(Collectors.toSet())
                .containsAll(implied);
    // Solr tries a filter that is not cached only on what the others leave.
    if (!repeatsSearch
        && queries.size() > 1
        && !queries.stream().allMatch(counting.matches::isKept)) {
      return counting.docs(counting.searcher.getDocSet(queries));
    }
    List<Docs> each = new ArrayList<>(repeatsSearch ? List.of(counting.docs(hits)) : List.of());
    for (Query query : queries) {
      if (!repeatsSearch) {
        each.add(counting.matching(query));
      } else if (!implied.contains(Matches.unwrapped(query))) {
        each.add(matchingAmong(counting, query, hits, false));
      }
    }
    return counting.all(each);
  }

  /**
   * Any set that has the same documents of {@code among} as the query has.
   *
   * @param isOnlyCounted whether Solr could get the whole facet by counting these where they are
   */
  public Docs matchingAmong(Counting counting, Query query, DocSet among, boolean isOnlyCounted)
      throws IOException {
    SolrIndexSearcher searcher = counting.searcher;
    if (among.size() == 0 || (among == hits && implied.contains(Matches.unwrapped(query)))) {
      return counting.docs(among);
    }
    // A cached set is worth copying unless the documents are fewer than its words.
    boolean isCopied =
        counting.matches.isKept(query) && among.size() >= searcher.maxDoc() / Long.SIZE;
    long bytes = counting.holdMatches(query, isCopied ? searcher.maxDoc() : among.size());
    SolrFallback.when(
        isOnlyCounted && !insists && bytes > CHEAP_BYTES,
        "copying more matches would cost more than Solr's count");
    return isCopied
        ? counting.matching(query)
        : counting.partOf(among, searcher.getDocSet(query, among));
  }
}
