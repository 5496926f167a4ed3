package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.docs.Blocks;
import lapidary.lucene.engine.docs.Docs;
import lapidary.solr.search.Counting;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.Bits;
import org.apache.solr.search.BitDocSet;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.QueryContext;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.facet.BlockJoin;

/**
 * The joins of {@code blockChildren} and {@code blockParent}. Unlike {@code {!parent}}, they know
 * only live parents, and let a block run across the end of a segment.
 */
final class LiveBlocks {
  private LiveBlocks() {}

  /** Null where a block runs across the end of a segment. */
  static Blocks of(Counting counting, Query parents) throws IOException {
    return Blocks.of(
        counting.session,
        List.of(LiveBlocks.class, parents),
        () -> parentsIfWithinSegments(counting, parents));
  }

  /** Has Solr join some documents, or with null the hits. */
  static Docs joinAcrossSegments(Context context, Query parents, Docs docs, boolean toChildren)
      throws IOException {
    SolrIndexSearcher searcher = context.counting.searcher;
    DocSet from = docs == null ? context.rb.getResults().docSet : context.counting.toDocSet(docs);
    BitDocSet bits = searcher.getDocSetBits(parents);
    QueryContext queries = QueryContext.newContext(searcher);
    return context.counting.docs(
        toChildren
            ? BlockJoin.toChildren(from, bits, searcher.getLiveDocSet(), queries)
            : BlockJoin.toParents(from, bits, queries));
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
