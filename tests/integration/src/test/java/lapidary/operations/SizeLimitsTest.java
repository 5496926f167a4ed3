package lapidary.operations;

import static org.junit.Assert.assertEquals;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import lapidary.testing.Shop;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/**
 * Requests that are large in one way each, on a node with a heap of 256 MB and a budget of 64 MB.
 */
public class SizeLimitsTest {
  private static final Params ALL = Params.of("q", "*:*", "rows", 0, "facet", true);

  private static SolrProcess solr;

  @BeforeClass
  public static void start() {
    solr =
        SolrProcess.on(SolrHome.create(Build.workDir("sizes")))
            .quickStart()
            .jvmFlags("-Xmx256m")
            .property("lapidary.memoryMB", 64)
            .start();
  }

  @AfterClass
  public static void stop() {
    if (solr != null) {
      solr.close();
    }
  }

  @Test
  public void pathsThatRepeatALongLabelAreRefusedBeforeTheyFillTheHeap() {
    try (Core core =
        with(
            "paths",
            ConfigSet.demo(),
            300,
            i -> Map.of("path_s", i + "x".repeat(30_000) + "/a".repeat(63)))) {
      Params tree =
          ALL.and(Params.of("facet.tree", "path_s", "facet.tree.depth", -1, "facet.limit", -1));
      new Shop(core).assertRefuses(tree, "maxResponseMB");
      new Shop(core).assertRefuses(tree.add("shards", core.url()), "maxResponseMB");
      assertEquals(
          2,
          core.select(tree.set("facet.limit", 2))
              .json()
              .at("/facet_counts/facet_trees/path_s/children")
              .size());
    }
  }

  @Test
  public void labelsOfPivotsAndChildFacetsCountTogetherWhoeverCounts() {
    ConfigSet config = ConfigSet.demo().withSettings("<int name='maxResponseMB'>1</int>");
    IntFunction<Map<String, Object>> product =
        i ->
            Map.of(
                "type_s",
                "product",
                "_childDocuments_",
                List.of(Map.of("id", "s" + i, "v_s", i + "x".repeat(20_000))));
    try (Core core = with("labels", config, 40, product)) {
      Params pivot = ALL.add("facet.pivot", "v_s");
      Params children =
          ALL.add("child.facet.field", "v_s").add("child.facet.which", "type_s:product");
      core.select(pivot).ok();
      core.select(children).ok();
      new Shop(core).assertRefuses(pivot.set("facet.pivot", "v_s,v_s"), "maxResponseMB", "1 MB");
      new Shop(core)
          .assertRefuses(
              pivot.set("facet.pivot", "v_s,v_s").add("lapidary", true), "maxResponseMB");
      new Shop(core).assertRefuses(children.add("facet.pivot", "v_s"), "maxResponseMB");
    }
  }

  @Test
  public void tooManyFacetsAreRefusedInEverySyntax() {
    try (Core core = with("many", ConfigSet.demo(), 3, i -> Map.of("v_s", "v" + i))) {
      new Shop(core)
          .assertRefuses(ALL.add("json.facet", jsonFacets(10_001)), "10001 facets", "maxFacets");
      assertEquals(
          10_001,
          core.select(ALL.add("json.facet", jsonFacets(10_000))).json().required("facets").size());
      core.reload(ConfigSet.demo().withSettings("<int name='maxFacets'>2</int>"));
      Params two = ALL.add("facet.field", "v_s").add("facet.query", "*:*");
      core.select(two).ok();
      for (Params third :
          List.of(
              Params.of("child.fq", "*:*"),
              Params.of("child.facet.field", "v_s"),
              Params.of("facet.tree", "v_s"),
              Params.of("stats", true, "stats.field", "v_s"),
              Params.of("json.facet", jsonFacets(1)))) {
        new Shop(core).assertRefuses(two.and(third), "3 facets", "maxFacets");
      }
      new Shop(core)
          .assertRefuses(
              ALL.add(
                  "json.facet",
                  "{a:{terms:{field:v_s,facet:{b:{type:query,facet:{c:'sum(1)'}}}}}}"),
              "maxFacets");
    }
  }

  /** All levels of these paths together would take several times the budget. */
  @Test
  public void aShallowTreeOfDeepPathsLoadsOnlyTheirTops() {
    try (Core core =
        with("deep", ConfigSet.demo(), 1000, i -> Map.of("path_s", i + "/a".repeat(10_000)))) {
      Params tree =
          ALL.and(Params.of("facet.tree", "path_s", "facet.tree.depth", 2, "facet.limit", 1));
      double shortages = core.metric("overBudget");
      assertEquals(
          Json.parse(
              "{'count':1000,'children':[{'value':'0','path':'0','count':1,'children':[{'value':'a','path':'0/a','count':1}]}]}"),
          core.select(tree).json().at("/facet_counts/facet_trees/path_s"));
      assertEquals(shortages, core.metric("overBudget"), 0);
    }
    try (Core core =
        with("deeper", ConfigSet.demo(), 2, i -> Map.of("path_s", "a/".repeat(200) + i))) {
      String root = "a/".repeat(200);
      Params tree = ALL.and(Params.of("facet.tree", "path_s", "facet.tree.root", root));
      assertEquals(
          List.of("0", "1"),
          core.select(tree).json().get("facet_counts").findValuesAsText("value"));
      assertEquals(1, core.select(ALL.add("fq", "{!tree f=path_s}" + root + 1)).numFound());
    }
  }

  @Test
  public void aListOfAllValuesEvictsNoOtherField() {
    IntFunction<Map<String, Object>> doc =
        i ->
            Map.of(
                "few_s",
                "f" + i % 7,
                "all_ss",
                IntStream.range(0, 500)
                    .mapToObj(n -> "v" + (500 * i + n))
                    .collect(Collectors.toList()));
    try (Core core = with("wide", ConfigSet.demo(), 1000, doc)) {
      Params all = ALL.and(Params.of("lapidary", true, "facet.limit", -1, "debug", "timing"));
      core.select(all.add("facet.field", "few_s")).ok();
      double evictions = core.metric("evictions");
      Response answer = core.select(all.add("facet.field", "all_ss"));
      assertEquals(500_000, answer.facetField("all_ss").size());
      assertEquals(List.of("true"), answer.json().findValuesAsText("native"));
      assertEquals(evictions, core.metric("evictions"), 0);
    }
  }

  @Test
  public void aPatternThatOverflowsTheStackFailsAsInSolr() {
    IntFunction<Map<String, Object>> product =
        i ->
            Map.of(
                "type_s",
                "product",
                "_childDocuments_",
                List.of(Map.of("id", "s" + i, "v_s", i + "x".repeat(30_000))));
    try (Core core = with("pattern", ConfigSet.demo(), 3, product)) {
      Params field =
          ALL.and(Params.of("facet.field", "v_s", "facet.matches", "(\\d|x)*", "lapidary", true));
      assertEquals(500, core.stock(field).status());
      assertEquals(core.stock(field).errorMessage(), core.select(field).errorMessage());
      Params children =
          ALL.add("child.facet.field", "v_s").add("child.facet.which", "type_s:product");
      new Shop(core)
          .assertRefuses(
              children.add("child.facet.matches", "(\\d|x)*"), "child.facet.matches", "[ab]*");
    }
  }

  private static String jsonFacets(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "f" + i + ":{type:terms,field:v_s}")
        .collect(Collectors.joining(",", "{", "}"));
  }

  private static Core with(
      String name, ConfigSet config, int count, IntFunction<Map<String, Object>> fields) {
    Core core = solr.createCore(name, config);
    for (int start = 0; start < count; start += 100) {
      List<Object> docs = new ArrayList<>();
      for (int i = start; i < Math.min(count, start + 100); i++) {
        Map<String, Object> doc = new HashMap<>(fields.apply(i));
        doc.put("id", "d" + i);
        docs.add(doc);
      }
      core.add(docs);
    }
    return core.commit();
  }
}
