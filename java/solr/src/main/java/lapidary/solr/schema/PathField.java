package lapidary.solr.schema;

import java.io.IOException;
import lapidary.lucene.engine.plan.TreeView;
import lapidary.lucene.engine.values.Demand;
import lapidary.lucene.engine.values.FieldValues;
import lapidary.solr.query.PathSyntax;
import lapidary.solr.query.TreeQuery;
import lapidary.solr.request.Errors;
import lapidary.solr.search.Counting;
import org.apache.lucene.search.Query;
import org.apache.solr.schema.IndexSchema;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.schema.StrField;
import org.apache.solr.schema.TextField;

/** A string field whose values are paths. */
public final class PathField {
  public final PathSyntax syntax;
  public final FacetField field;

  public PathField(
      IndexSchema schema, String parameter, String name, String separator, boolean depthPrefix) {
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
    if (separator.isEmpty()) {
      throw Errors.badValue("The separator of " + parameter, separator, "one or more characters");
    }
    this.field = new FacetField(schema, parameter, name);
    this.syntax = new PathSyntax(separator, depthPrefix);
  }

  /** Matches the documents that are counted in the node of a path. */
  public Query query(String path) {
    return new TreeQuery(
        field.schemaField.getName(), field.schemaField.hasDocValues(), syntax, path);
  }

  public TreeView load(Counting counting, int deepest, Demand demand) throws IOException {
    return FieldValues.tree(
        counting.session,
        field.indexField(counting),
        syntax.separator,
        syntax.depthPrefix,
        deepest,
        demand);
  }
}
