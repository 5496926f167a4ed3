package lapidary.solr.host;

import java.io.IOException;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.Session;
import lapidary.lucene.engine.Shape;
import lapidary.lucene.engine.Sources;
import lapidary.lucene.engine.Tally;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.FixedBitSet;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SolrRequestInfo;
import org.apache.solr.search.BitDocSet;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.DocSetUtil;
import org.apache.solr.search.ExtendedQuery;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.SortedIntDocSet;

/**
 * A {@link Session} on Solr's searcher. All parts of a request share one, so that a query is
 * evaluated once, even without a filter cache, and a doc set is copied once.
 */
public final class Counting implements AutoCloseable {
  public final SolrIndexSearcher searcher;
  public final Session session;
  private final boolean endsWithRequest;
  private final Map<Query, DocSet> matches = new IdentityHashMap<>();
  private final Map<DocSet, Docs> copies = new IdentityHashMap<>();

  private final Map<List<Docs>, Docs> intersections = new HashMap<>();

  private Counting(SolrIndexSearcher searcher, boolean endsWithRequest) {
    this.searcher = searcher;
    this.endsWithRequest = endsWithRequest;
    this.session = new Session(searcher.getIndexReader(), -1);
  }

  /**
   * Returns the current request's, or a new one where there is none, as while a cache is warmed.
   */
  public static Counting on(SolrIndexSearcher searcher) {
    SolrRequestInfo info = SolrRequestInfo.getRequestInfo();
    if (info == null
        || info.getResponseBuilder() == null
        || info.getReq().getSearcher() != searcher) {
      return new Counting(searcher, false);
    }
    Map<Object, Object> context = info.getReq().getContext();
    Counting shared = (Counting) context.get(Counting.class);
    if (shared == null) {
      Counting opened = new Counting(searcher, true);
      info.addCloseHook(
          () -> {
            context.remove(Counting.class);
            opened.session.close();
          });
      context.put(Counting.class, opened);
      return opened;
    }
    return shared;
  }

  /** Loads what a facet is counted on. */
  public interface Plan {
    Sources sources(Counting counting) throws IOException;
  }

  /** Counts a facet, and returns the bucket of all its documents. */
  public Bucket answer(Shape shape, Plan plan) throws IOException {
    return session.answer(shape, plan.sources(this));
  }

  /** Answers a coordinator's question about a facet. */
  public byte[] reply(Shape shape, Plan plan, byte[] question) throws IOException {
    return session.reply(shape, plan.sources(this), question);
  }

  public Docs docs(DocSet set) {
    return copies.computeIfAbsent(set, this::copy);
  }

  public Docs liveDocs() throws IOException {
    return docs(searcher.getLiveDocSet());
  }

  /** The live documents that match. A purely negative query matches all others, as an fq does. */
  public Docs matching(Query query) throws IOException {
    DocSet set = matches.get(query);
    if (set == null) {
      set = searcher.getDocSet(query);
      matches.put(query, set);
    }
    return docs(set);
  }

  /** The documents that match all the queries, or null if there are no queries. */
  public Docs matchingAll(List<Query> queries) throws IOException {
    Docs all = null;
    for (Query query : queries) {
      all = all == null ? matching(query) : both(all, matching(query));
    }
    return all;
  }

  /** Facets that each lift another filter share most of their intersections. */
  public Docs both(Docs left, Docs right) {
    return intersections.computeIfAbsent(List.of(left, right), pair -> left.and(right));
  }

  /** Whether the user lets the results of a query be cached. */
  public static boolean isCached(Query query) {
    return !(query instanceof ExtendedQuery) || ((ExtendedQuery) query).getCache();
  }

  /** How counts of the request's hits may be cached: not with {@code cache=false} on any part. */
  public static Tally.Caching cachingOfHits(ResponseBuilder rb) {
    boolean cached =
        !"false".equals(rb.req.getParams().get(CommonParams.CACHE))
            && isCached(rb.getQuery())
            && (rb.getFilters() == null || rb.getFilters().stream().allMatch(Counting::isCached));
    return cached ? Tally.Caching.WHEN_REPEATED : Tally.Caching.NEVER;
  }

  /** Copies back, in the form that Solr would have chosen. */
  public DocSet toDocSet(Docs docs) {
    int size = docs.size();
    DocSet set =
        size < DocSetUtil.smallSetSize(searcher.maxDoc())
            ? new SortedIntDocSet(docs.toList())
            : new BitDocSet(docs.toBits(), size);
    copies.put(set, docs);
    return set;
  }

  private Docs copy(DocSet set) {
    if (set instanceof BitDocSet) {
      return Docs.of(session, ((BitDocSet) set).getBits());
    }
    if (set instanceof SortedIntDocSet) {
      return Docs.of(session, ((SortedIntDocSet) set).getDocs(), set.size());
    }
    FixedBitSet bits = new FixedBitSet(searcher.maxDoc());
    set.addAllTo(bits);
    return Docs.of(session, bits);
  }

  @Override
  public void close() {
    if (!endsWithRequest) {
      session.close();
    }
  }
}
