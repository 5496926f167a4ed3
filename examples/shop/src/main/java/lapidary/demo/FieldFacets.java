package lapidary.demo;

import java.util.List;
import java.util.Map;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** Documents per value, for data without children. Both sides get the same request. */
final class FieldFacets implements Question {
  private final List<String> fields;

  FieldFacets(List<String> fields) {
    this.fields = fields;
  }

  @Override
  public List<String> fields() {
    return fields;
  }

  @Override
  public Params forLapidary(int round) {
    return search(round)
        .add("facet.field", fields.toArray())
        .add("facet.limit", TOP)
        .add("facet.mincount", 1);
  }

  @Override
  public Params forStock(int round) {
    return forLapidary(round);
  }

  @Override
  public List<Params> searches(int round) {
    return List.of(search(round));
  }

  @Override
  public Map<String, Long> stockCounts(Response response, String field) {
    return response.facetField(field);
  }

  private static Params search(int round) {
    return Params.of("q", "*:*" + Question.novelty(round), "rows", 0, "facet", true);
  }
}
