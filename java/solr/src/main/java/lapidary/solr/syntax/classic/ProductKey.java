package lapidary.solr.syntax.classic;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.FieldView;
import lapidary.lucene.engine.Tally;
import lapidary.solr.domain.Domains;
import lapidary.solr.host.Errors;
import lapidary.solr.host.PassOn;
import lapidary.solr.plan.Counting;
import lapidary.solr.schema.FacetField;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.solr.common.params.GroupParams;
import org.apache.solr.schema.IndexSchema;

/** The field whose distinct values a facet counts in place of documents. */
final class ProductKey {
  final FacetField field;

  /** Whether it is that of {@code group.facet}, and not of {@code facet.per}. */
  final boolean isGroup;

  private ProductKey(FacetField field, boolean isGroup) {
    this.field = field;
    this.isGroup = isGroup;
  }

  static ProductKey per(String name, IndexSchema schema) {
    FacetField field = new FacetField(schema, FacetParam.PER, name);
    if (field.isMultiValued()) {
      throw Errors.badRequest(
          "facet.per needs one key in each document, and '"
              + name
              + "' may have several values or words. Name a single-valued string or number field,"
              + " such as the one that you collapse on.");
    }
    return new ProductKey(field, false);
  }

  /** Takes null where the request names no field to group by, which is Solr's to refuse. */
  static ProductKey ofGroups(String name, IndexSchema schema) {
    PassOn.when(name == null, "group.facet without a group.field");
    FacetField field = new FacetField(schema, GroupParams.GROUP_FIELD, name);
    PassOn.when(
        field.numbers != null || field.isMultiValued(),
        "group.facet on a key that is no single string");
    return new ProductKey(field, true);
  }

  /** Solr's grouping takes the documents without a key for one group. */
  Tally tally(Counting counting, Docs docs, Demand demand, Domains domains) throws IOException {
    FieldView view =
        counting.once(
            List.of(ProductKey.class, docs, field.schemaField), () -> field.load(counting, demand));
    return Tally.ofKeys(docs, view, isGroup ? Tally.Keyless.TOGETHER : domains.keyless(name()));
  }

  /** Those of some documents that belong to anything that is counted. */
  Docs counted(Counting counting, Docs docs, Domains domains) throws IOException {
    return isGroup || domains.keyless(name()) != Tally.Keyless.IGNORED
        ? docs
        : counting.both(docs, counting.matching(new FieldExistsQuery(name())));
  }

  String name() {
    return field.schemaField.getName();
  }
}
