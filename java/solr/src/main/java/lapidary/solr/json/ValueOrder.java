package lapidary.solr.json;

import java.io.IOException;
import java.util.Comparator;
import lapidary.lucene.engine.IndexField;
import lapidary.lucene.engine.Sweep;
import lapidary.solr.facet.FacetField;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.PointValues;
import org.apache.solr.schema.SchemaField;

/**
 * Index order, which also breaks ties. For multi-valued float and double points Solr converts bits
 * that are sortable already, and so lists the negative values in reverse.
 */
final class ValueOrder implements Comparator<Sweep.Row> {
  private final boolean reversesNegatives;

  ValueOrder(FacetField field, IndexReader reader) throws IOException {
    SchemaField schemaField = field.schemaField;
    reversesNegatives =
        field.numbers != null
            && field.numbers.isFloating()
            && schemaField.multiValued()
            && schemaField.getType().isPointField()
            && mayHoldNegatives(schemaField, reader);
  }

  boolean isThatOfKeys() {
    return !reversesNegatives;
  }

  @Override
  public int compare(Sweep.Row left, Sweep.Row right) {
    boolean reversed =
        reversesNegatives && IndexField.number(left.key) < 0 && IndexField.number(right.key) < 0;
    return reversed ? right.key.compareTo(left.key) : left.key.compareTo(right.key);
  }

  private static boolean mayHoldNegatives(SchemaField field, IndexReader reader)
      throws IOException {
    byte[] least = PointValues.getMinPackedValue(reader, field.getName());
    // A packed value has its sign bit flipped.
    return least == null || least[0] >= 0;
  }
}
