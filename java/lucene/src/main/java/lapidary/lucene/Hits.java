package lapidary.lucene;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.FixedBitSet;

/** A collector's hits, on their way to the engine. */
final class Hits {
  /** The segments that have hits, in any order. */
  final List<SegmentHits> segments = new ArrayList<>();

  Hits(FacetsCollector collector) {
    collector.getMatchingDocs().forEach(segment -> segments.add(new SegmentHits(segment)));
    segments.removeIf(segment -> segment.count == 0);
  }

  /**
   * Returns the reader that was searched. Null if there are no hits, or if they are not one set of
   * one reader's documents, as when a collector has served two searches.
   */
  IndexReader reader() {
    if (segments.isEmpty()) {
      return null;
    }
    IndexReader reader = readerOf(segments.get(0));
    FixedBitSet seen = new FixedBitSet(reader.leaves().size());
    for (SegmentHits segment : segments) {
      if (readerOf(segment) != reader || seen.getAndSet(segment.context.ord)) {
        return null;
      }
    }
    return reader;
  }

  /** Copies the hits, which must have a {@link #reader}, into a session on that reader. */
  Docs copyTo(Session session) throws IOException {
    List<LeafReaderContext> leaves = readerOf(segments.get(0)).leaves();
    int[] starts = new int[leaves.size() + 1];
    for (LeafReaderContext leaf : leaves) {
      starts[leaf.ord + 1] = starts[leaf.ord] + FixedBitSet.bits2words(leaf.reader().maxDoc());
    }
    long[] words = new long[starts[leaves.size()]];
    for (SegmentHits segment : segments) {
      int start = starts[segment.context.ord];
      DocIdSetIterator docs = segment.docs.iterator();
      FixedBitSet bits = BitSetIterator.getFixedBitSetOrNull(docs);
      if (bits != null) {
        long[] own = bits.getBits();
        int length = Math.min(own.length, starts[segment.context.ord + 1] - start);
        System.arraycopy(own, 0, words, start, length);
      } else {
        for (int doc = docs.nextDoc(); doc != NO_MORE_DOCS; doc = docs.nextDoc()) {
          words[start + (doc >> 6)] |= 1L << doc;
        }
      }
    }
    return Docs.ofSegments(session, words);
  }

  private static IndexReader readerOf(SegmentHits segment) {
    return ReaderUtil.getTopLevelContext(segment.context).reader();
  }
}
