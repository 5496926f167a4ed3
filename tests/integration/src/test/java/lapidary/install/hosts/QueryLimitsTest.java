package lapidary.install.hosts;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** Each of Solr's limits on a query stops native work, which Solr's code then does not take up. */
public class QueryLimitsTest {
  private static final Params ALL = Params.of("q", "*:*", "rows", 0, "facet", true);

  /** Every bucket holds all documents, so that this would take many minutes in either code. */
  private static final Params ENDLESS =
      ALL.add("facet.limit", 2)
          .add("facet.pivot", String.join(",", Collections.nCopies(18, "flags_is")));

  private static SolrProcess solr;
  private static Core core;

  @BeforeClass
  public static void start() {
    solr =
        SolrProcess.on(SolrHome.create(Build.workDir("query-limits")))
            .quickStart()
            .jvmFlags("-Xcheck:jni")
            .property("solr.useExitableDirectoryReader", true)
            .property("lapidary.threads", 3)
            .start();
    core = solr.createCore("flags", ConfigSet.demo());
    List<Integer> flags = List.of(0, 1, 2, 3, 4, 5, 6, 7);
    core.add(
            IntStream.range(0, 30_000)
                .mapToObj(i -> Map.of("id", "d" + i, "flags_is", flags))
                .collect(Collectors.toList()))
        .commit();
    core.select(ALL.add("facet.pivot", "flags_is,flags_is").add("lapidary", true)).ok();
  }

  @AfterClass
  public static void stop() {
    if (solr != null) {
      solr.close();
      assertFalse(solr.log(), solr.log().contains("in native method"));
    }
  }

  @Test(timeout = 60_000)
  public void time() {
    for (int millis : List.of(0, 1, 20, 200)) {
      assertStopped(ENDLESS.add("timeAllowed", millis));
    }
  }

  @Test(timeout = 60_000)
  public void processorTime() {
    assertStopped(ENDLESS.add("cpuAllowed", 100));
    assertStopped(ENDLESS.add("cpuAllowed", 100).add("timeAllowed", 600_000));
    assertStopped(ENDLESS.add("cpuAllowed", 100).add("shards", core.url()));
  }

  @Test(timeout = 60_000)
  public void memory() {
    assertStopped(
        ALL.add("facet.pivot", String.join(",", Collections.nCopies(6, "flags_is")))
            .add("fq", "id:d1")
            .add("memAllowed", 5));
  }

  @Test(timeout = 60_000)
  public void whatTheCoordinatorHasUsed() {
    assertStopped(ENDLESS.add("timeAllowed", 600_000).add("_taUsed", 599_800));
  }

  @Test
  public void limitsThatAreNotReachedChangeNothing() {
    Params request = ALL.add("facet.pivot", "flags_is,flags_is").add("debug", "timing");
    JsonNode answer =
        core.select(
                request.and(
                    Params.of("timeAllowed", 600_000, "cpuAllowed", 600_000, "memAllowed", 500)))
            .json();
    assertEquals(core.stock(request).json().required("facet_counts"), answer.get("facet_counts"));
    assertEquals(List.of("true"), answer.findValuesAsText("native"));
  }

  private static void assertStopped(Params request) {
    JsonNode answer = core.select(request).json();
    assertTrue(
        request + " gave " + answer.get("responseHeader"),
        answer.at("/responseHeader/partialResults").asBoolean());
    assertEquals(List.of(), answer.at("/facet_counts/facet_pivot").findValues("count"));
  }
}
