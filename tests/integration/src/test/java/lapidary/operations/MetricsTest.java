package lapidary.operations;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SolrProcess;
import org.junit.Test;

/** The metrics, and what they show about when columns are loaded. */
public class MetricsTest {
  private static final int SEGMENTS = 2;
  private static final Params WORDS =
      Params.of("q", "*:*", "rows", 0, "facet", true, "facet.field", "word_s");

  private final SolrProcess solr = Warehouse.roomy();

  @Test
  public void concurrentRequestsLoadEachColumnOnce() throws Exception {
    try (Core core = Warehouse.coldCore("raced", Warehouse.CONFIG)) {
      JsonNode before = Node.metrics(solr, "raced", "facet");
      Node.together(Collections.nCopies(4, () -> core.select(WORDS.add("lapidary", true)).ok()));
      JsonNode after = Node.metrics(solr, "raced", "facet");
      assertEquals(SEGMENTS, growth(before, after, "columnLoads"));
      assertEquals(SEGMENTS, growth(before, after, "columns"));
      assertEquals(4, growth(before, after, "facetsNative"));
      // Scratch that earlier requests left may have been given back meanwhile.
      long kept = growth(before, after, "bytes") - growth(before, after, "spareBytes");
      assertTrue(before + " " + after, kept > 1 << 20);
      assertTrue(growth(before, after, "columnLoadMs") > 0);
      assertEquals(0, growth(before, after, "evictions") + growth(before, after, "overBudget"));
    }
  }

  @Test
  public void aListenerLoadsNewSegmentsBeforeTheFirstRequest() {
    ConfigSet warming =
        Warehouse.CONFIG.replaceInSolrconfig(
            "</query>",
            "<listener event='newSearcher' class='solr.QuerySenderListener'><arr name='queries'>"
                + "<lst><str name='q'>*:*</str><str name='facet'>true</str>"
                + "<str name='facet.field'>word_s</str></lst></arr></listener></query>");
    try (Core core = Warehouse.coldCore("warmed", warming)) {
      long loads = Node.metric(solr, "columnLoads") + SEGMENTS;
      for (int first : List.of(0, 10)) {
        core.add(Item.documents(Warehouse.SPARE.subList(first, first + 10))).commit();
        assertEquals(++loads, Node.metric(solr, "columnLoads"));
        core.select(WORDS).ok();
        assertEquals(loads, Node.metric(solr, "columnLoads"));
      }
    }
  }

  @Test
  public void repeatedCountsHitTheCache() {
    Params request = WORDS.add("fq", "size_i:[1 TO 17]");
    JsonNode before = Node.metrics(solr, "large", "facet");
    IntStream.range(0, 4).forEach(i -> solr.core("large").select(request).ok());
    JsonNode after = Node.metrics(solr, "large", "facet");
    assertEquals(1, growth(before, after, "resultCacheMisses"));
    assertEquals(3, growth(before, after, "resultCacheHits"));
    assertTrue(growth(before, after, "resultCacheBytes") > 0);

    Params related =
        request
            .add("json.facet", "{f:{terms:{field:color_s,facet:{r:'relatedness($fore,$back)'}}}}")
            .add("back", "size_i:[1 TO 16]");
    IntStream.range(0, 2)
        .forEach(i -> solr.core("large").select(related.add("fore", "size_i:" + i)).ok());
    after = Node.metrics(solr, "large", "facet");
    assertTrue(growth(before, after, "countCacheMisses") > 0);
    assertTrue(growth(before, after, "countCacheHits") > 0);
    assertTrue(growth(before, after, "countCacheBytes") > 0);
  }

  @Test
  public void eachComponentCountsItsOwnFacets() {
    Map<String, Params> requests =
        Map.of(
            "facet", Params.of("facet", true, "facet.field", "color_s"),
            "facet_module", Params.of("json.facet", "{c:{type:terms,field:color_s}}"),
            "stats", Params.of("stats", true, "stats.field", "price_d"));
    requests.forEach(
        (component, request) -> {
          JsonNode before = Node.metrics(solr, "small", component);
          solr.core("small").select(request.add("q", "*:*")).ok();
          solr.core("small").select(request.add("q", "*:*").add("lapidary", false)).ok();
          JsonNode after = Node.metrics(solr, "small", component);
          assertEquals(component, 1, growth(before, after, "facetsNative"));
          assertEquals(component, 1, growth(before, after, "facetsPassedOn"));
        });
  }

  private static long growth(JsonNode before, JsonNode after, String name) {
    return after.required(name).asLong() - before.required(name).asLong();
  }
}
