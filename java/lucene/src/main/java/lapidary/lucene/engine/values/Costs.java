package lapidary.lucene.engine.values;

import java.io.IOException;
import lapidary.lucene.engine.session.Session;

/**
 * What each way to a field's values would cost one request, in nanoseconds on a usual server core.
 * A way that would not do costs infinitely much.
 */
final class Costs {
  private static final double READ_SEGMENT = 10_000;
  private static final double READ_VALUE = 50;
  private static final double PICK_VALUE = 200;
  private static final double READ_TERM = 700;

  private static final double STREAM_VALUE = 20;
  private static final double STREAM_KEY = 2;
  private static final double STREAM_WORD = 2;

  private static final double FALLBACK_START = 30_000;
  private static final double FALLBACK_TABLE_ENTRY = 0.5;
  private static final double FALLBACK_JOIN_KEY = 200;

  /** Reading more hits than this takes much of the heap, and saves little over a load. */
  private static final int MOST_HITS = 1 << 18;

  boolean insists;
  LoadCost field;
  double readingHits = Double.POSITIVE_INFINITY;

  /** To read the facet's other fields that are not loaded, which a fallback avoids too. */
  double readingOtherFields;

  double fallback = Double.POSITIVE_INFINITY;

  /** What the fallback takes besides, the first time on a reader. */
  double fallbackOrdinals;

  /** The load of the terms alone, after which each stream takes {@link #streaming}. */
  LoadCost terms;

  double streaming = Double.POSITIVE_INFINITY;
  double streamingBytes = Double.POSITIVE_INFINITY;

  static Costs of(Session session, IndexField field, Form form, Demand demand) throws IOException {
    Costs costs = new Costs();
    costs.insists = demand.insists;
    costs.field = LoadCost.of(session, field, form);
    if (!demand.insists) {
      costs.readingHits = readingHits(session, field, costs.field, demand);
    }
    if (demand.hasFallback()) {
      costs.addFallback(session, field, demand);
    } else if (demand.counted != null && field.numbers == null) {
      costs.addStreaming(session, field, demand.docs.size());
    }
    return costs;
  }

  private static double readingHits(
      Session session, IndexField field, LoadCost size, Demand demand) {
    if (demand.needsWholeField() || demand.docs.size() > MOST_HITS) {
      return Double.POSITIVE_INFINITY;
    }
    int segments = session.reader.leaves().size();
    int hits = demand.docs.size();
    double read = valuesOf(hits, session, size);
    double all = size.keysOfSegments;
    boolean picks = field.numbers == null && !HitsLoader.takesAllTerms(all, hits);
    double leading = demand.leading == null ? 0 : segments * (double) demand.leading.end();
    double keys = picks || field.numbers != null ? Math.min(read + leading, all) : all;
    // The keys are held by the segments' columns, and once more while they are joined.
    if (2 * size.bytesOfKeys * keys / Math.max(all, 1) + Integer.BYTES * read
        > session.engine.budgetBytes) {
      return Double.POSITIVE_INFINITY;
    }
    return READ_SEGMENT * segments
        + READ_VALUE * Math.max(hits, read)
        + (picks ? PICK_VALUE * read : 0)
        + (picks ? READ_TERM : LoadCost.LOAD_KEY) * keys;
  }

  private void addFallback(Session session, IndexField own, Demand demand) throws IOException {
    boolean hasTerms = own.numbers == null;
    double pass = FALLBACK_START + (hasTerms ? FALLBACK_TABLE_ENTRY * field.distinct : 0);
    double visited = Math.max(demand.fallbackDocs, valuesOf(demand.fallbackDocs, session, field));
    fallback = demand.fallback.passes * pass + demand.fallback.nanosPerValue * visited;
    if (hasTerms && session.reader.leaves().size() > 1) {
      fallbackOrdinals = FALLBACK_JOIN_KEY * field.keysOfSegments;
    }
    for (IndexField other : demand.fields) {
      if (!other.equals(own)
          && !Form.COLUMNS.isAtHand(session, other)
          && other.existsIn(session.reader)) {
        readingOtherFields +=
            readingHits(session, other, LoadCost.of(session, other, Form.COLUMNS), demand);
      }
    }
  }

  private void addStreaming(Session session, IndexField own, int hits) throws IOException {
    terms = LoadCost.of(session, own.termsOnly(), Form.VIEW);
    streaming =
        READ_SEGMENT * session.reader.leaves().size()
            + STREAM_WORD * session.reader.maxDoc() / Long.SIZE
            + STREAM_VALUE * Math.max(hits, valuesOf(hits, session, terms))
            + STREAM_KEY * terms.keysOfSegments;
    streamingBytes = terms.totalBytes + Math.max(terms.buildingBytes, streamTableBytes(2));
  }

  /** The tables of a stream: one for each thread, and the sum. */
  private double streamTableBytes(int threads) {
    return (threads * Long.BYTES + Integer.BYTES) * terms.distinct;
  }

  /** One helper is in {@link #streamingBytes}, and no other may evict for its table. */
  int streamHelpers(long freeBytes) {
    double spare = freeBytes - terms.missingBytes - streamTableBytes(2);
    return 1 + (int) Math.min(Math.max(0, spare / (Long.BYTES * terms.distinct)), 1 << 12);
  }

  private static double valuesOf(int hits, Session session, LoadCost size) {
    return size.values * hits / Math.max(session.reader.maxDoc(), 1);
  }
}
