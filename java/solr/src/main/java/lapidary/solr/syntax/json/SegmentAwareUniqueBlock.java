package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.function.IntFunction;
import lapidary.solr.compat.SolrInternals;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.util.BitSet;
import org.apache.solr.search.facet.FacetContext;
import org.apache.solr.search.facet.FacetRequest;
import org.apache.solr.search.facet.SlotAcc;
import org.apache.solr.search.facet.UniqueBlockAgg;
import org.apache.solr.search.facet.UniqueBlockQueryAgg;
import org.apache.solr.search.join.BlockJoinParentQParser;

/**
 * {@code uniqueBlock} by a query, for facets that fall back. Solr's own tells parents apart by
 * their numbers within a segment, and so takes two in different segments for one.
 */
final class SegmentAwareUniqueBlock extends UniqueBlockAgg {
  private final Query parents;

  private SegmentAwareUniqueBlock(UniqueBlockQueryAgg solrs) {
    super(solrs.getArg());
    parents = SolrInternals.parentsOf(solrs);
  }

  static void replaceIn(FacetRequest facet) {
    facet
        .getFacetStats()
        .replaceAll(
            (key, stat) ->
                stat.getClass() == UniqueBlockQueryAgg.class && SolrInternals.readsUniqueBlock()
                    ? new SegmentAwareUniqueBlock((UniqueBlockQueryAgg) stat)
                    : stat);
    facet.getSubFacets().values().forEach(SegmentAwareUniqueBlock::replaceIn);
  }

  @Override
  public SlotAcc createSlotAcc(FacetContext context, long docs, int slots) throws IOException {
    BitSetProducer producer =
        BlockJoinParentQParser.getCachedBitSetProducer(context.getRequest(), parents);
    return new UniqueBlockSlotAcc(context, null, slots) {
      private BitSet parentBits;
      private int docBase;

      @Override
      public void setNextReader(LeafReaderContext leaf) throws IOException {
        parentBits = producer.getBitSet(leaf);
        docBase = leaf.docBase;
      }

      @Override
      public void collect(int doc, int slot, IntFunction<SlotAcc.SlotContext> slotContext) {
        int parent =
            parentBits == null ? DocIdSetIterator.NO_MORE_DOCS : parentBits.nextSetBit(doc);
        if (parent != DocIdSetIterator.NO_MORE_DOCS) {
          collectOrdToSlot(slot, docBase + parent);
        }
      }
    };
  }
}
