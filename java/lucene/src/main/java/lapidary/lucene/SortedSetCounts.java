package lapidary.lucene;

import java.io.IOException;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.docs.Blocks;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.AllCountsRecorder;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.session.Session;
import lapidary.lucene.engine.values.FieldValues;
import lapidary.lucene.engine.values.IndexField;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesFacetCounts;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesReaderState;
import org.apache.lucene.search.join.BitSetProducer;

/** Counts documents or parents for each value of a sorted-set facet field. */
final class SortedSetCounts {
  private SortedSetCounts() {}

  /** Returns null if these hits are for Lucene to count. */
  static Facets ofDocuments(SortedSetDocValuesReaderState state, Hits hits) throws IOException {
    if (hits.reader() != state.getReader()) {
      return null;
    }
    try (Session session = new Session(state.getReader(), -1)) {
      Tally tally = Tally.ofDocuments(hits.copyTo(session), Caching.WHEN_REPEATED);
      return new SortedSetFacets(state, count(session, state, tally), true);
    }
  }

  static Facets ofParents(
      SortedSetDocValuesReaderState state, BitSetProducer parents, Hits hits, Hits children)
      throws IOException {
    if (hits.segments.isEmpty() || children.segments.isEmpty()) {
      return new SortedSetDocValuesFacetCounts(state, new FacetsCollector());
    }
    if (hits.reader() != state.getReader() || children.reader() != state.getReader()) {
      throw new IllegalArgumentException(
          "The hits must come from one search, on the reader that the state was made for. Make a"
              + " new SortedSetDocValuesReaderState for each reader, and a new collector for each"
              + " search.");
    }
    try (Session session = new Session(state.getReader(), -1)) {
      Blocks blocks = Blocks.of(session, parents);
      Docs parentHits = hits.copyTo(session).and(blocks.parents());
      Docs counted = blocks.childrenOf(parentHits, children.copyTo(session));
      return new SortedSetFacets(
          state, count(session, state, Tally.ofBlocks(counted, blocks)), false);
    }
  }

  private static int[] count(Session session, SortedSetDocValuesReaderState state, Tally tally)
      throws IOException {
    FieldView view = FieldValues.view(session, IndexField.terms(state.getField()));
    int[] bySlot = AllCountsRecorder.byKey(view, tally);
    if (bySlot.length != state.getSize() + 1) {
      throw new IllegalArgumentException(
          "The state must number all values of the field '"
              + state.getField()
              + "' in order, as DefaultSortedSetDocValuesReaderState does.");
    }
    return bySlot;
  }
}
