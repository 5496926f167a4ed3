package lapidary.solr.host;

import java.io.IOException;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.Session;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.FixedBitSet;
import org.apache.solr.search.BitDocSet;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.DocSetUtil;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.SortedIntDocSet;

/** A {@link Session} on Solr's searcher, into which each of Solr's doc sets is copied only once. */
public final class Counting implements AutoCloseable {
  public final SolrIndexSearcher searcher;
  public final Session session;
  private final Map<DocSet, Docs> copies = new IdentityHashMap<>();

  public Counting(SolrIndexSearcher searcher) {
    this.searcher = searcher;
    this.session = new Session(searcher.getIndexReader(), -1);
  }

  public Docs docs(DocSet set) {
    return copies.computeIfAbsent(set, this::copy);
  }

  public Docs liveDocs() throws IOException {
    return docs(searcher.getLiveDocSet());
  }

  /** The documents that match all the queries, or null if there are no queries. */
  public Docs matchingAll(List<Query> queries) throws IOException {
    Docs all = null;
    for (Query query : queries) {
      Docs docs = docs(Matches.of(searcher, query));
      all = all == null ? docs : all.and(docs);
    }
    return all;
  }

  /** Copies back, in the form that Solr would have chosen. */
  public DocSet toDocSet(Docs docs) {
    int size = docs.size();
    return size < DocSetUtil.smallSetSize(searcher.maxDoc())
        ? new SortedIntDocSet(docs.toList())
        : new BitDocSet(docs.toBits(), size);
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
    session.close();
  }
}
