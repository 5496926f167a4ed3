package lapidary.solr.schema;

import java.io.IOException;
import java.util.EnumSet;
import java.util.Set;
import lapidary.lucene.engine.plan.FieldColumns;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.search.Counting;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.PointValues;
import org.apache.lucene.index.Terms;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.search.SolrIndexSearcher;

/**
 * Where Solr's answer depends on what an index happens to hold, and then differs from a count of
 * the field's values. Each such facet falls back.
 */
public final class IndexCompatibility {
  private IndexCompatibility() {}

  /** After a change of the schema, Solr reads terms or values, whichever its method expects. */
  public static void checkField(FacetField field, SolrIndexSearcher searcher) {
    SchemaField schemaField = field.schemaField;
    String name = schemaField.getName();
    SolrFallback.when(
        searcher.getSchema().getFieldOrNull(name) == null,
        "a field that is newer than the searcher");
    // Solr shows such keys as if they were UTF-8, and reads past their ends.
    SolrFallback.when(
        schemaField.getType().getClass().getSimpleName().endsWith("CollationField"),
        "collation keys");

    Set<DocValuesType> expected =
        field.isMultiValued()
            ? EnumSet.of(DocValuesType.SORTED_SET, DocValuesType.SORTED_NUMERIC)
            : EnumSet.of(DocValuesType.SORTED, DocValuesType.NUMERIC);
    for (LeafReaderContext segment : searcher.getLeafContexts()) {
      FieldInfo info = segment.reader().getFieldInfos().fieldInfo(name);
      SolrFallback.when(
          info != null && !expected.contains(info.getDocValuesType()),
          "a field that was indexed under another schema");
    }
  }

  /**
   * Solr asks its range {@code [* TO *]}, which on a text field with norms finds empty texts too.
   */
  public static void checkMissing(FacetField field, SolrIndexSearcher searcher) throws IOException {
    String name = field.schemaField.getName();
    for (LeafReaderContext segment : searcher.getLeafContexts()) {
      NumericDocValues norms =
          field.schemaField.hasDocValues() ? null : segment.reader().getNormValues(name);
      SolrFallback.when(
          norms != null && norms.cost() != Terms.getTerms(segment.reader(), name).getDocCount(),
          "missing, where some texts have no token");
    }
  }

  /** Nor does that range find NaN, and a least or greatest value depends on where it comes. */
  public static void checkNoNan(FacetField field, Counting counting, Demand demand)
      throws IOException {
    if (field.isFloating()) {
      checkNoNan(field, field.columns(counting, demand));
    }
  }

  /** The same, for columns that are at hand. */
  public static void checkNoNan(FacetField field, FieldColumns columns) {
    SolrFallback.when(
        field.isFloating() && columns.greatestKey().equals(field.key("NaN")),
        "a field in which some values are NaN");
  }

  /**
   * For these, Solr converts bits that are sortable already, and lists negative values in reverse.
   */
  public static void checkJsonOrder(FacetField field, SolrIndexSearcher searcher)
      throws IOException {
    SchemaField schemaField = field.schemaField;
    if (field.isFloating() && schemaField.multiValued() && schemaField.getType().isPointField()) {
      byte[] least =
          PointValues.getMinPackedValue(searcher.getIndexReader(), schemaField.getName());
      // A packed value has its sign bit flipped.
      SolrFallback.when(
          least == null || least[0] >= 0,
          "multi-valued floating-point values that may be negative");
    }
  }
}
