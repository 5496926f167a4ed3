package lapidary.lucene.engine.values;

import java.io.IOException;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.index.LeafReaderContext;

/**
 * What it would take to load the segments of a field that are not loaded. Times are nanoseconds on
 * a usual server core.
 */
final class LoadCost {
  static final double LOAD_KEY = 80;
  private static final double LOAD_VALUE = 10;
  private static final double LOAD_DOC = 2;
  private static final double JOIN_NEW_KEY = 30;

  /** For the totals, which most requests need. */
  private static final double JOIN_OLD_KEY = 2;

  /** To load the missing columns. */
  double columnNanos;

  /** To build the global ordinals, which last only until the next commit. */
  double ordinalNanos;

  /** What the load would add. */
  double missingBytes;

  /** What the largest segment's builder holds besides, until it ends. */
  double buildingBytes;

  /** What the field would hold then. */
  double totalBytes;

  double values;
  double keysOfSegments;
  double bytesOfKeys;
  double distinct;

  static LoadCost of(Session session, IndexField field, Form form) throws IOException {
    LoadCost cost = new LoadCost();
    double mostKeys = 0;
    double joining = 0;
    for (LeafReaderContext leaf : session.reader.leaves()) {
      FieldSize size = FieldSize.of(leaf.reader(), field);
      boolean isLoaded = ColumnSource.hasColumn(session, field, leaf.reader());
      cost.add(field, size, isLoaded);
      mostKeys = Math.max(mostKeys, size.distinct);
      joining += (isLoaded ? JOIN_OLD_KEY : JOIN_NEW_KEY) * size.distinct;
    }
    double keys = cost.keysOfSegments;
    // The less a segment repeats its own values, the fewer it shares with the others.
    cost.distinct = mostKeys + (keys - mostKeys) * keys / Math.max(cost.values, keys + 1);
    if (form.hasGlobalOrdinals()) {
      // A lone segment's dictionary serves the view as it is.
      boolean copiesKeys = session.reader.leaves().size() > 1 || field.isTermsOnly;
      cost.missingBytes +=
          cost.distinct * ((copiesKeys ? cost.bytesOfKeys / Math.max(keys, 1) : 0) + Integer.BYTES);
      cost.ordinalNanos = joining;
    }
    cost.totalBytes += cost.missingBytes;
    return cost;
  }

  private void add(IndexField field, FieldSize size, boolean isLoaded) {
    boolean hasTerms = field.numbers == null;
    double keyBytes = size.bytesOfKeys();
    double columnBytes = field.isTermsOnly ? size.termBytes : size.columnBytes;
    values += size.values;
    keysOfSegments += size.distinct;
    bytesOfKeys += keyBytes;
    if (isLoaded) {
      totalBytes += columnBytes + (hasTerms ? 0 : keyBytes);
    } else {
      double placing = LOAD_VALUE * size.values + (size.isSparse ? 0 : LOAD_DOC * size.docs);
      columnNanos += LOAD_KEY * size.distinct + (field.isTermsOnly ? 0 : placing);
      missingBytes += columnBytes + (field.isTermsOnly ? 0 : keyBytes);
      buildingBytes = Math.max(buildingBytes, 1.5 * keyBytes + (hasTerms ? 0 : 12 * size.values));
    }
  }

  double nanos() {
    return columnNanos + ordinalNanos;
  }

  double peakBytes() {
    return missingBytes + buildingBytes;
  }
}
