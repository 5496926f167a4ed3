package lapidary.demo;

import java.util.List;
import java.util.Map;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** Parents per value of their children. Stock Solr is asked in the fastest form that it has. */
final class ChildFacets implements Question {
  private final String parentFilter;
  private final List<String> fields;

  ChildFacets(String parentFilter, List<String> fields) {
    this.parentFilter = parentFilter;
    this.fields = fields;
  }

  @Override
  public List<String> fields() {
    return fields;
  }

  @Override
  public Params forLapidary(int round) {
    return search(round).add("child.facet.field", fields.toArray()).add("child.facet.limit", TOP);
  }

  @Override
  public Params forStock(int round) {
    return search(round)
        .add(
            "json.facet",
            ProductCounts.facets(
                fields, Map.of("query", childQuery(round)), "uniqueBlock({!v=$parents})"));
  }

  @Override
  public List<Params> searches(int round) {
    return List.of(
        search(round).add("facet", true),
        Params.of("q", "*:*", "fq", childQuery(round), "rows", 0));
  }

  @Override
  public Map<String, Long> stockCounts(Response response, String field) {
    return ProductCounts.read(response, fields.indexOf(field));
  }

  private Params search(int round) {
    return Params.of("q", "{!parent which=$parents v=$children}")
        .add("parents", parentFilter)
        .add("children", childQuery(round))
        .add("rows", 0);
  }

  private String childQuery(int round) {
    return "*:* -(" + parentFilter + ")" + Question.novelty(round);
  }
}
