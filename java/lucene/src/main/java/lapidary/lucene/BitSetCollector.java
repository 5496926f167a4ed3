package lapidary.lucene;

import java.io.IOException;
import java.util.List;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.facet.FacetsCollector.MatchingDocs;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.BitDocIdSet;
import org.apache.lucene.util.FixedBitSet;

/**
 * Gathers each segment's hits as a {@link FixedBitSet}, the form that the engine counts. Lucene's
 * own facet classes accept it too, with its scores.
 */
public final class BitSetCollector extends FacetsCollector {
  private LeafReaderContext segment;
  private FixedBitSet bits;

  /** Gathers hits without scores. */
  public BitSetCollector() {
    this(false);
  }

  /**
   * Gathers hits, and their scores if they are wanted.
   *
   * @param keepScores whether to fill {@link FacetsCollector.MatchingDocs#scores}
   */
  public BitSetCollector(boolean keepScores) {
    super(keepScores);
  }

  // The superclass keeps the scorer to itself, so it has to see every hit whose score is wanted.

  @Override
  protected void doSetNextReader(LeafReaderContext context) throws IOException {
    segment = context;
    bits = new FixedBitSet(context.reader().maxDoc());
    if (getKeepScores()) {
      super.doSetNextReader(context);
    }
  }

  @Override
  public void collect(int doc) throws IOException {
    bits.set(doc);
    if (getKeepScores()) {
      super.collect(doc);
    }
  }

  @Override
  public void finish() throws IOException {
    List<MatchingDocs> segments = getMatchingDocs();
    float[] scores = null;
    if (getKeepScores()) {
      super.finish();
      scores = new SegmentHits(segments.remove(segments.size() - 1)).scores;
    }
    int hits = bits.cardinality();
    segments.add(new MatchingDocs(segment, new BitDocIdSet(bits, hits), hits, scores));
  }
}
