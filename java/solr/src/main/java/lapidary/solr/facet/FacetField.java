package lapidary.solr.facet;

import lapidary.lucene.engine.IndexField;
import lapidary.solr.host.Errors;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.CharsRefBuilder;
import org.apache.solr.schema.IndexSchema;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.schema.StrField;

/** A field of the schema as the engine sees it: how it is loaded, and how its keys are labelled. */
final class FacetField {
  final SchemaField schemaField;
  final IndexField indexField;

  FacetField(IndexSchema schema, String parameter, String name) {
    schemaField = schema.getFieldOrNull(name);
    if (schemaField == null) {
      throw Errors.badRequest(
          parameter + " names the undefined field '" + name + "'. Name a field of the schema.");
    }
    if (!(schemaField.getType() instanceof StrField) || !schemaField.hasDocValues()) {
      throw Errors.badRequest(
          parameter + " needs a string field with docValues, which '" + name + "' is not.");
    }
    indexField = IndexField.terms(name);
  }

  String label(BytesRef key) {
    return schemaField.getType().indexedToReadable(key, new CharsRefBuilder()).toString();
  }

  BytesRef key(String label) {
    BytesRefBuilder key = new BytesRefBuilder();
    schemaField.getType().readableToIndexed(label, key);
    return key.get();
  }
}
