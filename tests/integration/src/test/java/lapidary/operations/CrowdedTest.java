package lapidary.operations;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrLauncher;
import lapidary.harness.SolrProcess;
import org.junit.Test;

/** Many clients on a budget that one of them fills. */
public class CrowdedTest {
  private static final int CLIENTS = 32;

  @Test
  public void percentilesStayExactWhileRequestsWaitTheirTurn() throws Exception {
    Params request =
        Params.of("q", "*:*", "rows", 0, "debug", "timing")
            .add(
                "json.facet",
                "{t:{type:terms,field:tag_ss,sort:'p desc',facet:{p:'percentile(serials,50)'}}}");
    String expected = Questions.facets(Warehouse.roomy().core("large").select(request));
    try (SolrProcess solr = Warehouse.copy("crowded").property("lapidary.memoryMB", 24).start()) {
      Runnable client =
          () -> {
            for (int i = 0; i < 3; i++) {
              Response answer = solr.core("large").select(request);
              assertEquals(expected, Questions.facets(answer));
              assertEquals(List.of("true"), answer.json().findValuesAsText("native"));
            }
          };
      Node.together(Collections.nCopies(CLIENTS, client));
    }
    try (SolrProcess solr = Warehouse.copy("cramped").property("lapidary.memoryMB", 1).start()) {
      Response refusal = solr.core("large").select(request);
      assertEquals(refusal.toString(), 503, refusal.status());
      assertTrue(refusal.errorMessage(), refusal.errorMessage().contains("lapidary.memoryMB"));
    }
  }

  /**
   * Each filter and each facet makes sets of 15 KB, which a general allocator keeps for each
   * thread.
   */
  @Test
  public void manyFiltersStayWithinTheBoundOnResidentMemory() {
    assumeTrue(Node.showsProcesses());
    SolrLauncher launcher =
        SolrProcess.on(SolrHome.create(Build.workDir("filters")))
            .quickStart()
            .jvmFlags("-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch")
            .property("lapidary.memoryMB", 128);
    try (SolrProcess solr = launcher.start()) {
      Core core = solr.createCore("many", ConfigSet.demo());
      for (int start = 0; start < 120_000; start += 12_000) {
        core.add(
            IntStream.range(start / 4, start / 4 + 3000)
                .mapToObj(CrowdedTest::product)
                .collect(Collectors.toList()));
      }
      core.commit();
      Params request =
          Params.of("q", "type_s:product", "rows", 0, "child.facet.which", "type_s:product");
      for (int i = 0; i < 150; i++) {
        request =
            request
                .add("child.fq", "{!tag=t" + i + "}-n_i:" + i)
                .add(
                    "child.facet.field",
                    "{!key=f" + i + " ex=t" + i + " facet.limit=1 facet.sort=index}n_i");
      }
      long before = Node.residentMegabytes(solr);
      for (int round = 0; round < 10; round++) {
        Response answer = core.select(request);
        assertEquals(Map.of("0", 30L), answer.facetField("f0"));
        assertEquals(Map.of("149", 30L), answer.facetField("f149"));
      }
      long growth = Node.residentMegabytes(solr) - before;
      System.out.println("Resident memory grew by " + growth + " MB");
      assertTrue(growth + " MB", growth <= Node.mostResidentMegabytes(128));
    }
  }

  private static Object product(int number) {
    List<Object> skus =
        IntStream.range(3 * number, 3 * number + 3)
            .mapToObj(sku -> Map.of("id", "s" + sku, "n_i", sku % 3000))
            .collect(Collectors.toList());
    return Map.of("id", "p" + number, "type_s", "product", "_childDocuments_", skus);
  }
}
