package lapidary.solr.plan;

import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import lapidary.lucene.engine.Session;
import lapidary.solr.host.Report;
import lapidary.solr.host.SolrInternals;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.SynonymQuery;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TotalHits;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.search.similarities.PerFieldSimilarityWrapper;
import org.apache.lucene.search.similarities.Similarity;
import org.apache.lucene.util.automaton.ByteRunAutomaton;
import org.apache.solr.common.util.StrUtils;
import org.apache.solr.core.SolrConfig;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.search.DocIterator;
import org.apache.solr.search.DocList;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.DocSlice;
import org.apache.solr.search.QueryCommand;
import org.apache.solr.search.QueryResult;
import org.apache.solr.search.QueryResultKey;
import org.apache.solr.search.SolrCache;
import org.apache.solr.search.SolrIndexSearcher;

/**
 * Solr scores every hit because it has to count them. Once their number is known, Lucene may skip
 * those that cannot reach the page. The result enters Solr's cache as Solr would have put it there,
 * and the query component, which is not told, finds it or else searches as ever.
 */
final class PrunedSearch implements AutoCloseable {
  /** Among fewer hits, skipping saves less than its bounds cost. */
  private static final int LEAST_HITS = Integer.getInteger("lapidary.prunedHits", 1 << 10);

  /** Nothing is skipped until the page is full, and little soon after. */
  private static final int LEAST_HITS_PER_ROW = 8;

  /** With twice as many, so few hits are sure to lose that scoring them all is as fast. */
  private static final int MOST_TERMS = 8;

  private final ResponseBuilder rb;
  private final SolrIndexSearcher searcher;
  private final SolrCache<QueryResultKey, DocList> cache;
  private final QueryCommand command;

  /** Null until there are known to be enough hits. */
  private QueryResultKey key;

  /** Null unless the search has started and is yet to be awaited. */
  private Supplier<DocList> best;

  private PrunedSearch(ResponseBuilder rb) {
    this.rb = rb;
    searcher = rb.req.getSearcher();
    cache = SolrInternals.resultCache(searcher);
    command = rb.createQueryCommand();
  }

  /** Null where Solr may use several threads, nothing could be skipped or no result be cached. */
  static PrunedSearch of(ResponseBuilder rb) {
    PrunedSearch search = new PrunedSearch(rb);
    boolean mayBeShared = StrUtils.parseBool(rb.req.getParams().get("multiThreaded"), false);
    return !mayBeShared && search.isCached() && search.ranksByScore() && search.hasBoundedScores()
        ? search
        : null;
  }

  private boolean isCached() {
    return cache != null
        && (cache.getMaxRamMB() < 0 ? cache.getMaxSize() : cache.getMaxRamMB()) > 0
        && Matches.isCached(command.getQuery())
        && cachedRows() <= Math.min(searcher.maxDoc(), config().queryResultMaxDocsCached);
  }

  /** Solr searches to the end of a window, for the pages to come. */
  private long cachedRows() {
    long window = config().queryResultWindowSize;
    return ((long) command.getOffset() + command.getLen() + window - 1) / window * window;
  }

  private SolrConfig config() {
    return searcher.getCore().getSolrConfig();
  }

  /** A function that breaks ties may hold a join, which runs only on the request's thread. */
  private boolean ranksByScore() {
    SortField[] fields = (command.getSort() == null ? Sort.RELEVANCE : command.getSort()).getSort();
    List<SchemaField> named = rb.getSortSpec().getSchemaFields();
    return SortField.FIELD_SCORE.equals(fields[0])
        && IntStream.range(1, fields.length)
            .allMatch(at -> named.get(at) != null || fields[at].getType() == SortField.Type.DOC);
  }

  private boolean hasBoundedScores() {
    Words words = new Words();
    command.getQuery().visit(words);
    return words.areBounded && words.anyHasFrequencies && words.count <= MOST_TERMS;
  }

  /**
   * Has a helper search if enough hits are expected, unless that has been settled.
   *
   * @param filtered what the filters leave, or null without any
   */
  void start(Session session, long hits, DocSet filtered) {
    if (key != null || hits < Math.max(LEAST_HITS, LEAST_HITS_PER_ROW * cachedRows())) {
      return;
    }
    key =
        new QueryResultKey(
            command.getQuery(), command.getFilterList(), command.getSort(), command.getFlags());
    if (!answers(cache.get(key))) {
      int rows = (int) cachedRows();
      command.setOffset(0).setLen(rows).setMinExactCount(rows).setNeedDocSet(false);
      command.setQuery(Matches.uncached(command.getQuery()));
      // A filter that has left the cache would run again, and may need the request's thread.
      command.setFilterList(
          filtered == null || filtered.size() == searcher.numDocs()
              ? List.of()
              : List.of(Matches.uncached(filtered.makeQuery())));
      best = session.besideCounting(this::search);
    }
  }

  boolean hasStarted() {
    return best != null;
  }

  /** Waits for the search, if there is one. Takes the exact number of hits. */
  void finish(int hits) {
    DocList found = await();
    if (found != null) {
      cache.put(key, withMatches(found, hits));
      Report.pruned(rb);
    }
  }

  /**
   * Solr lets go of the searcher before the request's session ends, so no helper may outlast this.
   */
  @Override
  public void close() {
    await();
  }

  /** Null without a result. An error of the search is thrown only once. */
  private DocList await() {
    Supplier<DocList> started = best;
    best = null;
    return started == null ? null : started.get();
  }

  private boolean answers(DocList cached) {
    return cached != null
        && (cached.hasScores() || (command.getFlags() & SolrIndexSearcher.GET_SCORES) == 0)
        && cached.subset(command.getOffset(), command.getLen()) != null;
  }

  /** Null if it fails. It runs on any thread, and so reads nothing of the request. */
  @SuppressWarnings("deprecation") // Solr 9.4 has no other.
  private DocList search() {
    try {
      QueryResult result = searcher.search(new QueryResult(), command);
      // A subquery has no limit among its parameters, and its thread still has that of its request.
      return result.isPartialResults() ? null : result.getDocList();
    } catch (IOException | RuntimeException raisedAgainBySolr) {
      return null;
    }
  }

  private static DocList withMatches(DocList best, int matches) {
    int[] docs = new int[best.size()];
    float[] scores = best.hasScores() ? new float[docs.length] : null;
    DocIterator each = best.iterator();
    for (int at = 0; at < docs.length; at++) {
      docs[at] = each.nextDoc();
      if (scores != null) {
        scores[at] = each.score();
      }
    }
    return new DocSlice(
        0, docs.length, docs, scores, matches, best.maxScore(), TotalHits.Relation.EQUAL_TO);
  }

  /**
   * Skipping trusts Lucene's bounds on scores. A schema's own similarity may break them, and so
   * does a phrase whose first word is indexed twice in one place.
   */
  private final class Words extends QueryVisitor {
    int count;
    boolean areBounded = true;

    /** Without frequencies, a field's bounds lie above all of its scores. */
    boolean anyHasFrequencies;

    @Override
    public void consumeTerms(Query query, Term... terms) {
      count += terms.length;
      areBounded &= query instanceof TermQuery || query instanceof SynonymQuery;
      Similarity all = searcher.getSimilarity();
      for (Term term : terms) {
        Similarity own =
            all instanceof PerFieldSimilarityWrapper
                ? ((PerFieldSimilarityWrapper) all).get(term.field())
                : all;
        areBounded &= own.getClass() == BM25Similarity.class;
        FieldInfo field = searcher.getFieldInfos().fieldInfo(term.field());
        anyHasFrequencies |= field != null && field.getIndexOptions() != IndexOptions.DOCS;
      }
    }

    @Override
    public void consumeTermsMatching(Query query, String field, Supplier<ByteRunAutomaton> terms) {
      areBounded = false;
    }

    @Override
    public void visitLeaf(Query query) {
      areBounded = false;
    }
  }
}
