package lapidary.variants;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.DataSet;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import lapidary.testing.Shop;
import org.junit.Test;

/** Flat catalogues whose answers are known. */
public class KeysTest {
  private static final Params ALL = Params.of("q", "*:*", "rows", 0, "facet", true);

  private final Shop shop = Shop.withMerges();
  private final Core core = shop.core();

  @Test
  public void theFlattenedFilamentsHaveTheCountsOfTheNestedOnes() {
    DataSet.filaments().forEach(this::assertCountsProducts);
  }

  private void assertCountsProducts(DataSet data) {
    List<JsonNode> skus = new ArrayList<>();
    for (String line : data.lines()) {
      JsonNode product = Json.parse(line);
      product
          .path("_childDocuments_")
          .forEach(sku -> skus.add(((ObjectNode) sku).set("product_s", product.get("id"))));
    }
    Map<String, Integer> expected = data.topColors();
    core.deleteByQuery("*:*");
    core.add(skus).commit();
    Params top =
        ALL.and(
            Params.of(
                "facet.field", "color_s", "facet.limit", 4, "lapidary", true, "debug", "timing"));
    for (Params way :
        List.of(
            Params.of("facet.per", "product_s", "fq", "{!collapse field=product_s}"),
            Params.of("group", true, "group.field", "product_s", "group.facet", true))) {
      Response answer = core.select(top.and(way));
      assertEquals(expected.toString(), answer.facetField("color_s").toString());
      assertEquals(List.of("true"), answer.json().findValuesAsText("native"));
    }
    JsonNode unique =
        core.select(
                top.set("facet.field")
                    .add(
                        "json.facet",
                        "{colors:{type:terms,field:color_s,limit:4,sort:n,facet:{n:'unique(product_s)'}}}"))
            .json();
    assertEquals(
        expected.values().toString(), unique.get("facets").findValuesAsText("n").toString());
    assertEquals(List.of("true"), unique.findValuesAsText("native"));
  }

  @Test
  public void facetsWithAndWithoutAKeyKeepTheOrderOfTheRequest() {
    addShirts();
    Params request =
        ALL.add("facet.field", "{!key=a facet.per=product_s}color_s", "{!key=b}color_s", "size_i")
            .add("f.size_i.facet.per", "product_s")
            .add("facet.query", "{!key=a facet.per=product_s}size_i:1", "{!key=b}size_i:1")
            .add("facet.range", "{!key=a}size_i", "{!key=b f.size_i.facet.per=''}size_i")
            .and(Params.of("facet.range.start", 0, "facet.range.end", 5, "facet.range.gap", 5));
    JsonNode counts = core.select(request).json().required("facet_counts");
    assertEquals(
        "{'a':['red',2,'blue',1],'b':['red',3,'blue',1],'size_i':['1',2,'2',1]}",
        text(counts.get("facet_fields")));
    assertEquals("{'a':2,'b':3}", text(counts.get("facet_queries")));
    assertEquals(
        "{'a':{'counts':['0',2],'gap':5,'start':0,'end':5},'b':{'counts':['0',4],'gap':5,'start':0,'end':5}}",
        text(counts.get("facet_ranges")));
  }

  @Test
  public void onlyTheCollapseOnTheKeyIsLifted() {
    addShirts();
    Params request =
        ALL.add("facet.field", "color_s").add("facet.per", "product_s").add("facet.mincount", 1);
    Params bySize = request.add("fq", "{!collapse field=size_i sort='id desc'}");
    assertEquals("{red=2}", core.select(bySize).facetField("color_s").toString());
    Params truncated =
        request.and(Params.of("group", true, "group.field", "product_s", "group.truncate", true));
    assertEquals("{red=2, blue=1}", core.select(truncated).facetField("color_s").toString());
    assertEquals(
        "{red=2, blue=1}",
        core.select(request.add("lapidary", false)).facetField("color_s").toString());
  }

  @Test
  public void nothingShowsOfADocumentThatACollapseHidesForWantOfAKey() {
    core.updateJson(
        "[{id:'hidden',color_s:'red',size_i:99,path_ss:'a'},{id:'5',product_s:'b',size_i:3,path_ss:'a'}]");
    addShirts();
    Params request =
        ALL.add(
                "fq",
                "{!collapse field=product_s nullPolicy=expand}",
                "{!collapse field=product_s}")
            .and(Params.of("facet.per", "product_s", "facet.pivot", "{!key=k stats=s}color_s"))
            .and(Params.of("stats", true, "stats.field", "{!tag=s max=true}size_i"))
            .and(Params.of("facet.tree", "path_ss", "facet.tree.weight", "size_i"));
    JsonNode counts = core.select(request).json().required("facet_counts");
    assertEquals(2, counts.requiredAt("/facet_pivot/k/0/count").asInt());
    assertEquals(2, counts.requiredAt("/facet_pivot/k/0/stats/stats_fields/size_i/max").asInt());
    assertEquals(3, counts.requiredAt("/facet_trees/path_ss/weight").asInt());
  }

  @Test
  public void statisticsAndJsonGoByAllTheVariants() {
    core.updateJson(
            "[{id:'1',product_s:'A',price_d:12,color_s:'red'},{id:'2',product_s:'A',price_d:95,color_s:'tan'},"
                + "{id:'3',product_s:'B',price_d:30,color_s:'red'},{id:'4',price_d:500,color_s:'ash'}]")
        .commit();
    Params request =
        ALL.and(
                Params.of(
                    "facet.per",
                    "product_s",
                    "stats",
                    true,
                    "stats.field",
                    "{!max=true count=true}price_d"))
            .add(
                "json.facet",
                "{top:'max(price_d)',c:{type:terms,field:color_s,allBuckets:true,facet:{s:'sum(price_d)'}},q:{type:query,facet:{}}}");
    for (Params way :
        List.of(
            Params.of("fq", "{!collapse field=product_s sort='price_d asc'}"),
            Params.of("fq", "{!collapse field=product_s sort='price_d asc'}", "lapidary", false),
            Params.of("fq", "{!collapse field=product_s sort='price_d asc'}", "shards", core.url()),
            Params.of("group", true, "group.field", "product_s", "group.truncate", true))) {
      JsonNode answer = core.select(request.and(way)).json();
      assertEquals(
          way.toString(), "{'max':95.0,'count':3}", text(answer.at("/stats/stats_fields/price_d")));
      assertEquals(
          way.toString(),
          "{'count':2,'top':95.0,'c':{'allBuckets':{'count':2,'s':137.0},'buckets':[{'val':'red','count':2,'s':42.0},"
              + "{'val':'tan','count':1,'s':95.0}]},'q':{'count':2}}",
          text(answer.get("facets")));
    }
    Params collapsed = request.add("fq", "{!collapse field=product_s sort='price_d asc'}");
    JsonNode ofHits =
        core.select(collapsed.set("stats.field", "{!max=true facet.per=''}price_d")).json();
    assertEquals("{'max':30.0}", text(ofHits.at("/stats/stats_fields/price_d")));
    shop.assertRefuses(
        collapsed.set("json.facet", "{s:'sum(log(price_d))'}"),
        "facet.per",
        "json.facet=s",
        "local parameter");
  }

  @Test
  public void countsFollowElevationUnderEachWayToCollapse() {
    ConfigSet config =
        ConfigSet.demo()
            .withElevatorAndSpellcheck("name_t")
            .withSelect("<arr name='last-components'><str>elevator</str></arr>");
    try (Core elevating = SharedSolr.newCore(config)) {
      elevating
          .updateJson(
              "[{id:'1',product_s:'a',color_s:'red'},{id:'2',product_s:'a',color_s:'red'},"
                  + "{id:'3',product_s:'a',color_s:'red'},{id:'4',product_s:'b',color_s:'red'},{id:'5',color_s:'red'}]")
          .commit();
      for (String way :
          List.of("", " hint=block", " nullPolicy=collapse", " nullPolicy=expand hint=block")) {
        for (boolean keepsAll : List.of(true, false)) {
          Response answer =
              elevating.select(
                  ALL.and(
                          Params.of(
                              "facet.field",
                              "color_s",
                              "facet.per",
                              "product_s",
                              "elevateIds",
                              "1,2,5"))
                      .add("fq", "{!collapse field=product_s" + way + "}")
                      .add("collectElevatedDocsWhenCollapsing", keepsAll));
          assertEquals(
              answer.toString(), Map.of("red", answer.numFound()), answer.facetField("color_s"));
        }
      }
    }
  }

  @Test
  public void noComponentOfSolrsIgnoresTheKey() {
    try (Core partly =
        SharedSolr.newCore(
            ConfigSet.demo()
                .replaceInSolrconfig(
                    "<searchComponent name=\"stats\"", "<searchComponent name=\"unused\""))) {
      Params request = ALL.add("facet.per", "product_s").add("facet.field", "color_s");
      partly.select(request).ok();
      new Shop(partly)
          .assertRefuses(
              request.add("stats", true).add("stats.field", "size_i"),
              "facet.per",
              "lapidary.solr.StatsComponent");
    }
  }

  @Test
  public void shardsThatShareKeysAreRefusedWithTheCure() {
    try (Core other = SharedSolr.newCore(ConfigSet.demo())) {
      // Of many keys, one in a hundred has a variant on the other shard.
      for (Core shard : List.of(core, other)) {
        shard
            .add(
                IntStream.range(0, 5000)
                    .mapToObj(
                        i ->
                            Map.of(
                                "id",
                                shard.name() + i,
                                "color_s",
                                "red",
                                "own_s",
                                shard.name() + i / 2,
                                "product_s",
                                i % 100 == 0 ? "p" + i : shard.name() + i))
                    .collect(Collectors.toList()))
            .commit();
      }
      Params spread = ALL.add("shards", core.url() + "," + other.url());
      for (Params facet :
          List.of(
              Params.of("facet.field", "color_s"),
              Params.of("facet.query", "color_s:red"),
              Params.of("json.facet", "{c:{type:terms,field:color_s}}"))) {
        shop.assertRefuses(
            spread.and(facet).add("facet.per", "product_s"),
            "product_s",
            "several shards",
            "router.field=product_s");
        assertTrue(
            core.select(spread.and(facet).add("facet.per", "own_s")).ok().text().contains("5000"));
      }
      shop.assertRefuses(
          spread
              .set("q", "id:none")
              .add("facet.per", "product_s")
              .add("json.facet", "{c:{type:terms,field:color_s,domain:{query:'*:*'}}}"),
          "several shards");
      Params grouped =
          spread.and(Params.of("facet.field", "color_s", "group", true, "group.facet", true));
      assertEquals(List.of(), core.select(grouped.add("group.field", "own_s")).warnings());
      String warning = core.select(grouped.add("group.field", "product_s")).warnings().get(0);
      assertTrue(warning, warning.contains("several shards"));

      // The documents without a key are one group, which no routing keeps on one shard.
      core.add(List.of(Map.of("id", "keyless", "color_s", "red"))).commit();
      assertEquals(List.of(), core.select(grouped.add("group.field", "own_s")).warnings());
      other.add(List.of(Map.of("id", "keyless too", "color_s", "red"))).commit();
      warning = core.select(grouped.add("group.field", "own_s")).warnings().get(0);
      assertTrue(warning, warning.contains("or without one"));
    }
  }

  @Test
  public void aFilterAfterTheCollapseIsRefusedWithTheCure() {
    addShirts();
    Params request =
        ALL.and(
            Params.of(
                "facet.field",
                "color_s",
                "facet.per",
                "product_s",
                "fq",
                "{!collapse field=product_s}"));
    shop.assertRefuses(
        request.add("fq", "{!frange l=2 cache=false cost=200}size_i"), "facet.per", "cost=99");
    assertEquals(
        "{red=1, blue=0}",
        core.select(request.add("fq", "{!frange l=2 cache=false cost=99}size_i"))
            .facetField("color_s")
            .toString());
  }

  @Test
  public void aShardWithoutThePluginIsNamed() {
    addShirts();
    String ours = "<searchComponent name=\"facet\"";
    try (Core plain =
        SharedSolr.newCore(
            ConfigSet.demo().replaceInSolrconfig(ours, "<searchComponent name=\"unused\""))) {
      Params sharded =
          ALL.add("shards", core.url() + "," + plain.url())
              .add("facet.per", "product_s")
              .and(
                  Params.of(
                      "facet.range.start",
                      0,
                      "facet.range.end",
                      5,
                      "facet.range.gap",
                      5,
                      "facet.interval.set",
                      "[1,2]"));
      for (String type : List.of("field", "query", "range", "interval", "pivot")) {
        String message =
            core.select(sharded.add("facet." + type, type.equals("query") ? "size_i:1" : "size_i"))
                .errorMessage();
        assertTrue(message, message.contains(plain.url().substring(plain.url().lastIndexOf('/'))));
      }
    }
  }

  @Test
  public void aKeyThatCannotBeOneIsRefusedWithTheCure() {
    addShirts();
    Params request = ALL.add("facet.field", "color_s");
    shop.assertRefuses(request.add("facet.per", "tag_ss"), "facet.per", "tag_ss", "single-valued");
    shop.assertRefuses(request.add("facet.per", "name_t"), "name_t", "single-valued");
    shop.assertRefuses(request.add("facet.per", "absent"), "facet.per", "absent", "Name a field");
  }

  private void addShirts() {
    core.updateJson(
            "[{id:'1',product_s:'a',color_s:'red',size_i:1},{id:'2',product_s:'a',color_s:'blue',size_i:1},"
                + "{id:'3',product_s:'a',color_s:'red',size_i:2},{id:'4',product_s:'b',color_s:'red',size_i:1}]")
        .commit();
  }

  private static String text(JsonNode node) {
    return node.toString().replace('"', '\'');
  }
}
