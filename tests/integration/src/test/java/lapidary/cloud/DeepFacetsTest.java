package lapidary.cloud;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.Test;

/** The deepest facets fit on a request's stack, also where every level is worth threads. */
public class DeepFacetsTest {
  private static final int DOCS = 34_000;
  private static final int LEVELS = 100;

  @Test
  public void withManyDocumentsAndBucketsAtTheBottom() {
    ConfigSet config = ConfigSet.demo().withSettings("<int name='maxDepth'>" + LEVELS + "</int>");
    try (Core core = SharedSolr.newCore(config);
        Core other = SharedSolr.newCore(config)) {
      List<Object> documents = new ArrayList<>();
      for (int number = 0; number < DOCS; number++) {
        documents.add(Map.of("id", "d" + number, "a_s", "a", "leaf_s", "leaf" + number, "n_i", 1));
      }
      core.add(documents).commit();
      other.add(List.of(Map.of("id", "e", "a_s", "a", "leaf_s", "e", "n_i", 1))).commit();

      // The missing bucket is a second one at every level, and statistics rule out joint counting.
      Params all = Params.of("q", "*:*", "rows", 0, "lapidary", true, "indent", false);
      Params pivot =
          all.and(Params.of("facet", true, "f.a_s.facet.missing", true, "facet.limit", -1))
              .and(Params.of("stats", true, "stats.field", "{!tag=s sum=true}n_i"))
              .add("facet.pivot", "{!key=p stats=s}" + "a_s,".repeat(LEVELS - 1) + "leaf_s");
      Params json =
          all.add("facet.exact", true)
              .add(
                  "json.facet",
                  "{f:{type:terms,field:a_s,missing:true,facet:".repeat(LEVELS / 2 - 1)
                      + "{f:{type:terms,field:leaf_s,limit:-1"
                      + "}}".repeat(LEVELS / 2));
      Params shards = Params.of("shards", core.url() + "," + other.url());
      for (Params where : List.of(Params.of(), shards)) {
        int leaves = where == shards ? DOCS + 1 : DOCS;
        JsonNode byPivot = core.select(pivot.and(where)).ok().json();
        assertEquals(
            leaves,
            byPivot.at("/facet_counts/facet_pivot/p" + "/0/pivot".repeat(LEVELS - 1)).size());
        JsonNode byJson = core.select(json.and(where)).ok().json();
        assertEquals(
            leaves,
            byJson.at("/facets" + "/f/buckets/0".repeat(LEVELS / 2 - 1) + "/f/buckets").size());
      }
      assertEquals(0, core.metric("facetsPassedOn"), 0);
    }
  }
}
