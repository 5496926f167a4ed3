package lapidary.solr.host;

import java.io.IOException;
import java.util.IdentityHashMap;
import java.util.Map;
import org.apache.lucene.search.Query;
import org.apache.solr.request.SolrRequestInfo;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.SolrIndexSearcher;

/** Evaluates a query once per request, also where the filter cache is absent or declined. */
public final class Matches {
  private final Map<Query, DocSet> byQuery = new IdentityHashMap<>();

  private Matches() {}

  /** The live documents that match. A purely negative query matches all others, as an fq does. */
  public static DocSet of(SolrIndexSearcher searcher, Query query) throws IOException {
    SolrRequestInfo info = SolrRequestInfo.getRequestInfo();
    // While a cache is warmed, the searcher is not that of any request.
    if (info == null
        || info.getResponseBuilder() == null
        || info.getReq().getSearcher() != searcher) {
      return searcher.getDocSet(query);
    }
    Matches known =
        (Matches) info.getReq().getContext().computeIfAbsent(Matches.class, key -> new Matches());
    DocSet docs = known.byQuery.get(query);
    if (docs == null) {
      docs = searcher.getDocSet(query);
      known.byQuery.put(query, docs);
    }
    return docs;
  }
}
