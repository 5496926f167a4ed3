package lapidary.lucene.engine;

import java.util.List;
import org.apache.lucene.index.LeafReaderContext;

/**
 * What each way to a field's values would cost one request. Times are nanoseconds on a usual server
 * core; only their proportions matter.
 */
final class Costs {
  private static final double LOAD_VALUE = 10;
  private static final double LOAD_DOC = 2;
  private static final double LOAD_KEY = 80;
  private static final double JOIN_NEW_KEY = 30;

  /** For the totals, which most requests need. */
  private static final double JOIN_OLD_KEY = 2;

  private static final double READ_SEGMENT = 10_000;
  private static final double READ_VALUE = 50;
  private static final double PICK_VALUE = 200;
  private static final double READ_TERM = 700;

  private static final double STREAM_VALUE = 20;
  private static final double STREAM_KEY = 2;
  private static final double STREAM_WORD = 2;
  private static final double RIVAL_START = 30_000;
  private static final double RIVAL_TABLE_ENTRY = 0.5;
  private static final double RIVAL_JOIN_KEY = 200;

  /** Reading more hits than this takes much of the heap, and saves little over a load. */
  private static final int MOST_HITS = 1 << 18;

  /** To load the missing columns. */
  final double columns;

  /** To join the columns in a view, which lasts only until the next commit. */
  final double view;

  /** What the load would add. */
  final double missingBytes;

  /** What the largest segment's builder holds besides, until it ends. */
  final double buildingBytes;

  /** What the field would hold then. */
  final double totalBytes;

  private final boolean hasTerms;
  private final int segments;
  private final int docs;
  private final double values;
  private final double keysOfSegments;
  private final double bytesOfKeys;
  private final double distinct;
  private final long budgetBytes;

  /** {@code joins} says whether the facet needs a dictionary. */
  Costs(Session session, IndexField field, boolean joins, List<FieldSize> sizes) {
    hasTerms = field.numbers == null;
    segments = sizes.size();
    docs = session.reader.maxDoc();
    double allValues = 0;
    double allKeys = 0;
    double mostKeys = 0;
    double keyBytes = 0;
    double loading = 0;
    double joining = 0;
    double held = 0;
    double missing = 0;
    double building = 0;
    for (LeafReaderContext leaf : session.reader.leaves()) {
      FieldSize size = sizes.get(leaf.ord);
      double ownKeyBytes = size.bytesOfKeys();
      double columnBytes = field.isVocabulary ? size.slotBytes() : size.columnBytes();
      allValues += size.values;
      allKeys += size.distinct;
      mostKeys = Math.max(mostKeys, size.distinct);
      keyBytes += ownKeyBytes;
      if (ColumnSource.hasColumn(session, field, leaf.reader())) {
        joining += JOIN_OLD_KEY * size.distinct;
        held += columnBytes + (hasTerms ? 0 : ownKeyBytes);
      } else {
        double placing = LOAD_VALUE * size.values + (size.isSparse() ? 0 : LOAD_DOC * size.docs);
        loading += LOAD_KEY * size.distinct + (field.isVocabulary ? 0 : placing);
        joining += JOIN_NEW_KEY * size.distinct;
        missing += columnBytes + (field.isVocabulary ? 0 : ownKeyBytes);
        building = Math.max(building, 1.5 * ownKeyBytes + (hasTerms ? 0 : 12 * size.values));
      }
    }
    values = allValues;
    keysOfSegments = allKeys;
    bytesOfKeys = keyBytes;
    budgetBytes = session.engine.usage().budgetBytes;
    // The less a segment repeats its own values, the fewer it shares with the others.
    distinct = mostKeys + (allKeys - mostKeys) * allKeys / Math.max(allValues, allKeys + 1);
    // A lone segment's dictionary serves the view as it is.
    double bytesPerKey = segments > 1 || field.isVocabulary ? keyBytes / Math.max(allKeys, 1) : 0;
    double viewBytes = !joins ? 0 : distinct * (bytesPerKey + Integer.BYTES);
    columns = loading;
    view = joins ? joining : 0;
    missingBytes = missing + viewBytes;
    buildingBytes = building;
    totalBytes = held + missingBytes;
  }

  double load() {
    return columns + view;
  }

  /** Infinite where that would not do. */
  double readingHits(Demand demand) {
    if (demand.needsWholeField() || demand.docs.size() > MOST_HITS) {
      return Double.POSITIVE_INFINITY;
    }
    int hits = demand.docs.size();
    double read = valuesOf(hits);
    boolean picks = hasTerms && !PartLoader.takesAllTerms(keysOfSegments, hits);
    double leading = demand.leading == null ? 0 : segments * (double) demand.leading.end();
    double keys = picks || !hasTerms ? Math.min(read + leading, keysOfSegments) : keysOfSegments;
    // The keys are held by the segments' columns, and once more while they are joined.
    if (2 * bytesOfKeys * keys / Math.max(keysOfSegments, 1) + Integer.BYTES * read > budgetBytes) {
      return Double.POSITIVE_INFINITY;
    }
    return READ_SEGMENT * segments
        + READ_VALUE * Math.max(hits, read)
        + (picks ? PICK_VALUE * read : 0)
        + (picks ? READ_TERM : LOAD_KEY) * keys;
  }

  /** To count so many hits' values as they are read, once the vocabulary is loaded. */
  double streaming(int hits) {
    return READ_SEGMENT * segments
        + STREAM_WORD * docs / Long.SIZE
        + STREAM_VALUE * Math.max(hits, valuesOf(hits))
        + STREAM_KEY * keysOfSegments;
  }

  /** The tables of a stream, for two threads and for the sum. */
  double streamingBytes() {
    return 2 * streamerBytes() + Integer.BYTES * distinct;
  }

  /** The table of one of a stream's threads. */
  double streamerBytes() {
    return Long.BYTES * distinct;
  }

  /** On a new reader the rival first has to join the segments' terms, as we do. */
  double ofRivalsJoin() {
    return hasTerms && segments > 1 ? RIVAL_JOIN_KEY * keysOfSegments : 0;
  }

  /** Infinite without one. */
  double ofRival(Demand demand) {
    if (!demand.hasRival()) {
      return Double.POSITIVE_INFINITY;
    }
    double pass = RIVAL_START + (hasTerms ? RIVAL_TABLE_ENTRY * distinct : 0);
    return demand.rival.passes * pass
        + demand.rival.nanosPerValue * Math.max(demand.rivalsDocs, valuesOf(demand.rivalsDocs));
  }

  private double valuesOf(int hits) {
    return values * hits / Math.max(docs, 1);
  }
}
