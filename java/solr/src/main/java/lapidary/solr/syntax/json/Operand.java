package lapidary.solr.syntax.json;

import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.Arithmetic;
import lapidary.solr.schema.FacetField;
import org.apache.lucene.queries.function.ValueSource;
import org.apache.solr.search.facet.AggValueSource;
import org.apache.solr.search.facet.SimpleAggValueSource;
import org.apache.solr.search.function.FieldNameValueSource;

/** What a JSON function is of: a field, or arithmetic on fields. */
final class Operand {
  /** One of the two is null. */
  final FacetField field;

  final Arithmetic arithmetic;

  /**
   * {@code needsExistence} is false for the functions that take any value but 0, present or not.
   */
  Operand(AggValueSource parsed, boolean needsExistence, FacetTraits found) {
    ValueSource argument = ((SimpleAggValueSource) parsed).getArg();
    if (argument instanceof FieldNameValueSource) {
      field = found.field(((FieldNameValueSource) argument).getFieldName());
      arithmetic = null;
      // A parameter may stand for a field or for a function, so the facet's text does not tell.
      found.inputs.add(field.schemaField.getName());
      SolrFallback.when(!field.isQueriedAsCounted(), parsed.name() + " of this field type");
      return;
    }
    field = null;
    arithmetic = Arithmetic.of(argument, found.request.getSchema());
    SolrFallback.when(arithmetic == null, parsed.name() + " of a function");
    (needsExistence ? arithmetic : arithmetic.existingUnlessZero()).addInputs(found.inputs);
    found.fields.addAll(arithmetic.fields);
  }

  /** Equal for operands that can share a recorder. */
  Object identity() {
    return field == null ? this : field.schemaField;
  }

  boolean isMultiValued() {
    return field != null && field.isMultiValued();
  }
}
