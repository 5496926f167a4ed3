package lapidary.demo;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lapidary.harness.Json;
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
    Map<String, Object> facets = new LinkedHashMap<>();
    for (String field : fields) {
      facets.put(
          stockKey(field),
          Map.ofEntries(
              Map.entry("type", "terms"),
              Map.entry("field", field),
              Map.entry("limit", TOP),
              Map.entry("sort", "parents desc"),
              Map.entry("domain", Map.of("query", childQuery(round))),
              Map.entry("facet", Map.of("parents", "uniqueBlock({!v=$parents})"))));
    }
    return search(round).add("json.facet", Json.write(facets));
  }

  @Override
  public List<Params> searches(int round) {
    return List.of(
        search(round).add("facet", true),
        Params.of("q", "*:*", "fq", childQuery(round), "rows", 0));
  }

  @Override
  public Map<String, Long> stockCounts(Response response, String field) {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (JsonNode bucket : response.json().path("facets").path(stockKey(field)).path("buckets")) {
      counts.put(bucket.get("val").asText(), bucket.get("parents").asLong());
    }
    return counts;
  }

  /** Not the field's name, which could be one that the JSON Facet API uses, such as "count". */
  private String stockKey(String field) {
    return "facet" + fields.indexOf(field);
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
