package lapidary.lucene;

import org.apache.lucene.facet.FacetsCollector.MatchingDocs;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSet;

/** One segment's hits, read from Lucene 9's {@link MatchingDocs}. */
final class SegmentHits {
  final LeafReaderContext context;
  final DocIdSet docs;
  final int count;
  final float[] scores;

  SegmentHits(MatchingDocs segment) {
    context = segment.context;
    docs = segment.bits;
    count = segment.totalHits;
    scores = segment.scores;
  }
}
