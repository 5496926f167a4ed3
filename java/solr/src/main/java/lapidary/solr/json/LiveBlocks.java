package lapidary.solr.json;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.Blocks;
import lapidary.lucene.engine.Docs;
import lapidary.solr.host.Counting;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.Bits;
import org.apache.solr.search.BitDocSet;
import org.apache.solr.search.QueryContext;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.facet.BlockJoin;

/**
 * The joins of {@code blockChildren} and {@code blockParent}. Unlike {@code {!parent}}, they know
 * only live parents, and let a block run across the end of a segment.
 */
final class LiveBlocks {
  private LiveBlocks() {}

  static Docs join(Counting counting, Query parents, Docs docs, boolean toChildren)
      throws IOException {
    Blocks blocks =
        Blocks.of(
            counting.session,
            List.of(LiveBlocks.class, parents),
            () -> parentsIfWithinSegments(counting, parents));
    SolrIndexSearcher searcher = counting.searcher;
    if (blocks != null) {
      return toChildren
          ? blocks.childrenOf(
              docs, searcher.getIndexReader().hasDeletions() ? counting.liveDocs() : null)
          : blocks.ownersOf(docs);
    }
    BitDocSet bits = searcher.getDocSetBits(parents);
    QueryContext context = QueryContext.newContext(searcher);
    return counting.docs(
        toChildren
            ? BlockJoin.toChildren(counting.toDocSet(docs), bits, searcher.getLiveDocSet(), context)
            : BlockJoin.toParents(counting.toDocSet(docs), bits, context));
  }

  /** Null if a live document follows the last live parent of its segment. */
  private static Docs parentsIfWithinSegments(Counting counting, Query query) throws IOException {
    Bits parents = counting.searcher.getDocSetBits(query).getBits();
    for (LeafReaderContext leaf : counting.searcher.getIndexReader().leaves()) {
      Bits live = leaf.reader().getLiveDocs();
      int last = leaf.reader().maxDoc() - 1;
      while (last >= 0 && live != null && !live.get(last)) {
        last--;
      }
      if (last >= 0 && !parents.get(leaf.docBase + last)) {
        return null;
      }
    }
    return counting.matching(query);
  }
}
