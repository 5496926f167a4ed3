package lapidary.solr.facet;

import java.io.IOException;
import lapidary.lucene.engine.TreeView;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Errors;
import org.apache.solr.schema.IndexSchema;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.schema.StrField;
import org.apache.solr.schema.TextField;

/** A string field whose values are paths. */
final class PathField {
  final String separator;
  private final FacetField field;

  PathField(IndexSchema schema, String parameter, String name, String separator) {
    SchemaField known = schema.getFieldOrNull(name);
    if (known != null
        && !(known.getType() instanceof StrField || known.getType() instanceof TextField)) {
      throw Errors.badRequest(
          parameter
              + " needs a string field whose values are paths, such as a/b/c, and '"
              + name
              + "' has the type "
              + known.getType().getTypeName()
              + ". Name a string field, or use a field or range facet.");
    }
    if (separator.isEmpty() || separator.contains("\\")) {
      throw Errors.badValue(
          "The separator of " + parameter,
          separator,
          "one or more characters other than a backslash");
    }
    this.field = new FacetField(schema, parameter, name);
    this.separator = separator;
  }

  String name() {
    return field.schemaField.getName();
  }

  TreeView load(Counting counting) throws IOException {
    return TreeView.of(counting.session, field.indexField(counting), separator);
  }

  /** The one spelling of a path that responses use. */
  String normalize(String path) {
    return path.isEmpty()
        ? path
        : TreeView.labelsOf(path, separator).stream().reduce("", this::append);
  }

  String append(String path, String label) {
    String escaped = padded(label).replace("\\", "\\\\").replace(separator, "\\" + separator);
    return path.isEmpty() ? escaped : path + separator + escaped;
  }

  /**
   * A label that ends as the separator begins would move the place where the path is split. Spaces
   * part the two, or else complete a separator, which is then escaped.
   */
  private String padded(String label) {
    for (int spaces = 0; spaces <= separator.length(); spaces++) {
      String padded = label + " ".repeat(spaces);
      String followed = padded + separator;
      int found = followed.indexOf(separator);
      while (found + separator.length() <= padded.length()) {
        found = followed.indexOf(separator, found + separator.length());
      }
      if (found == padded.length()) {
        return padded;
      }
    }
    return label;
  }
}
