package lapidary.demo;

import java.util.List;
import java.util.Map;
import lapidary.harness.Params;
import lapidary.harness.Response;

/**
 * Products per value, where each variant is a document. Stock Solr is asked in its fastest form.
 */
final class VariantFacets implements Question {
  private final Inventory inventory;
  private final List<String> fields;

  VariantFacets(Inventory inventory, List<String> fields) {
    this.inventory = inventory;
    this.fields = fields;
  }

  @Override
  public List<String> fields() {
    return fields;
  }

  @Override
  public Params forLapidary(int round) {
    return search(round)
        .and(Params.of("facet", true, "facet.per", inventory.key()))
        .add("facet.field", fields.toArray())
        .and(Params.of("facet.limit", TOP, "facet.mincount", 1));
  }

  @Override
  public Params forStock(int round) {
    return search(round)
        .add(
            "json.facet",
            ProductCounts.facets(
                fields,
                Map.of("excludeTags", Inventory.COLLAPSE_TAG),
                "unique(" + inventory.key() + ")"));
  }

  @Override
  public List<Params> searches(int round) {
    return List.of(search(round).set("fq").add("facet", true));
  }

  @Override
  public Map<String, Long> stockCounts(Response response, String field) {
    return ProductCounts.read(response, fields.indexOf(field));
  }

  private Params search(int round) {
    return Params.of("q", "*:*" + Question.novelty(round), "fq", inventory.collapse(), "rows", 0);
  }
}
