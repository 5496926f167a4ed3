package lapidary.solr.compat;

import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.Query;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.schema.EnumFieldType;
import org.apache.solr.schema.FieldType;

/** Members of Solr and Lucene that have moved or been renamed. */
public final class MovedApi {
  private MovedApi() {}

  public static Query query(BooleanClause clause) {
    return clause.query();
  }

  public static BooleanClause.Occur occur(BooleanClause clause) {
    return clause.occur();
  }

  public static int stage(ResponseBuilder rb) {
    return rb.getStage();
  }

  public static void setStage(ResponseBuilder rb, int stage) {
    rb.setStage(stage);
  }

  /** Null unless the type is an enum. */
  public static EnumFieldType.EnumMapping enumMapping(FieldType type) {
    return type instanceof EnumFieldType ? ((EnumFieldType) type).getEnumMapping() : null;
  }
}
