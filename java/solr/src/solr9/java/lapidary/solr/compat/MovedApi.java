package lapidary.solr.compat;

import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.Query;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.schema.AbstractEnumField;
import org.apache.solr.schema.FieldType;

/** Members of Solr and Lucene that have moved or been renamed. */
public final class MovedApi {
  private MovedApi() {}

  public static Query query(BooleanClause clause) {
    return clause.getQuery();
  }

  public static BooleanClause.Occur occur(BooleanClause clause) {
    return clause.getOccur();
  }

  @SuppressWarnings("deprecation") // Solr 9.4 has no accessors.
  public static int stage(ResponseBuilder rb) {
    return rb.stage;
  }

  @SuppressWarnings("deprecation") // As above.
  public static void setStage(ResponseBuilder rb, int stage) {
    rb.stage = stage;
  }

  /** Null unless the type is an enum. */
  public static AbstractEnumField.EnumMapping enumMapping(FieldType type) {
    return type instanceof AbstractEnumField ? ((AbstractEnumField) type).getEnumMapping() : null;
  }
}
