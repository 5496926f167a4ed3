package lapidary.beside;

import static lapidary.beside.Shops.PARENT;
import static lapidary.beside.Shops.PRODUCTS;
import static lapidary.beside.Shops.assertCounts;
import static lapidary.beside.Shops.hits;
import static lapidary.model.Fixtures.buckets;
import static org.junit.Assert.assertEquals;

import java.util.List;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.testing.Answer;
import lapidary.testing.Shop;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** Which {@code {!parent}} clause gives the children, and which of its tags lift. */
public class ClausesTest {
  private static Core core;

  @BeforeClass
  public static void index() {
    core = Shops.with(ConfigSet.demo());
  }

  @AfterClass
  public static void close() {
    core.close();
  }

  @Test
  public void aClauseThatOnlyRanksIsNeverTheChildQuery() {
    Params plain =
        PRODUCTS.add("child.facet.field", "size_s").add("m", PARENT + " score=max}size_s:M");
    for (Params ranked :
        List.of(
            plain
                .add("defType", "edismax")
                .add("qf", "id")
                .add("bq", PARENT + " score=max}size_s:M"),
            plain.set("q", "+type_s:product {!v=$m}"),
            plain.set("q", "{!bool filter=type_s:product should=$m}"))) {
      for (Params request : List.of(ranked, ranked.set("child.facet.which"))) {
        assertEquals("P1 P2 P3", hits(core, request));
        assertCounts(core, request, "size_s", "M 1, S 2");
        assertEquals("P2", hits(core, request.add("child.fq", "+size_s:S +color_s:Blue")));
      }
    }
  }

  @Test
  public void aClauseThatOnlyRanksNamesTheParentsWhereNothingElseDoes() {
    Params request =
        Params.of("q", "+id:P2 {!parent which=id:P2 v=size_s:M}", "child.facet.field", "color_s");
    assertCounts(core, request, "color_s", "Blue 1, Red 1");
    assertCounts(core, request.add("child.facet.which", "type_s:product"), "color_s", "Blue 1");
  }

  @Test
  public void aShouldClauseIsTheChildQueryOnlyIfEveryHitNeedsIt() {
    Params request = Params.of("child.facet.field", "size_s", "m", PARENT + "}size_s:M");
    assertCounts(
        core, request.add("q", "{!bool must=type_s:product should=$m mm=1}"), "size_s", "M 1");
    assertCounts(core, request.add("q", "{!bool should=id:P2 should=$m}"), "size_s", "M 1, S 2");
  }

  @Test
  public void tagsInsideABooleanQueryLift() {
    Params ticks =
        Params.of(
                "c",
                "{!tag=c}color_s:Red",
                "u",
                "{!tag=c cache=false}color_s:Red",
                "n",
                "{!tag=c}color_s:Blue",
                "s",
                "{!tag=s}size_s:S")
            .add("child.facet.field", "{!ex=c}color_s", "{!ex=s}size_s")
            .and(
                Params.of(
                    "facet",
                    true,
                    "facet.field",
                    "{!ex=c}brand_s",
                    "facet.query",
                    "{!ex=c key=all}*:*"));
    for (String children :
        List.of(
            "{!bool filter=$c filter=$s}",
            "{!bool must=$u must=$s should=size_s:M}",
            "{!bool filter=$u must=$s}",
            "{!bool must_not=$n filter=$s}",
            "{!bool filter='{!bool must=$c}' must='{!filters param=$s}'}",
            "+({!v=$c})^2 +filter({!v=$s})")) {
      Params request = ticks.add("children", children);
      for (Params placed :
          List.of(
              request.add("q", PARENT + " v=$children}"),
              request.add("q", "*:*").add("fq", PARENT + " v=$children}"))) {
        assertEquals(children, "P1", hits(core, placed));
        assertCounts(core, placed, "color_s", "Blue 1, Red 1");
        assertCounts(core, placed, "size_s", "M 1, S 1");
        assertCounts(core, placed, "brand_s", "A 1, B 1");
        assertEquals(2, core.select(placed).json().at("/facet_counts/facet_queries/all").asInt());
      }
    }
  }

  @Test
  public void aMaskOfAllButChildrenIsNoChildClause() {
    Params request =
        Params.of("q", "{!parent which='+*:* -type_s:sku'}", "child.facet.field", "color_s");
    try (Core flat = SharedSolr.newCore(ConfigSet.demo().withoutRoot())) {
      for (String other : List.of("{!child of=type_s:product}", "{!child of=type_s:sku}")) {
        assertCounts(core, request.add("other", other), "color_s", "Blue 2, Red 1");
        assertCounts(flat, request.add("other", other), "color_s", "");
      }
      Params children = request.set("q", "+_query_:\"{!child of=\\\"type_s:sku\\\"}\"");
      new Shop(flat).assertRefuses(children, "child.facet.which");
    }
  }

  @Test
  public void topLevelDocumentsHaveAnonymousChildrenToo() {
    Params request = Params.of("q", "brand_s:A", "child.facet.field", "color_s");
    try (Core nested = Shops.with(ConfigSet.demo().withNestPath().withoutMerges())) {
      assertCounts(nested, request, "color_s", "Blue 1, Red 1");
      // The first P5 is replaced within its segment, and its deleted block lies before the new one.
      nested.updateJson("[{id:P5,brand_s:A,skus:[{id:x,color_s:Gold}]}]");
      nested.updateJson(
          "[{id:P5,brand_s:A,color_s:Own,skus:[{id:y,color_s:Red}],_childDocuments_:[{id:z,color_s:Teal}]}]");
      assertCounts(nested.commit(), request, "color_s", "Blue 1, Red 2, Teal 1");
    }
    assertCounts(core, request, "color_s", "Blue 1, Red 1");
  }

  @Test
  public void facetsOfSolrsOwnComponentsLiftChildFilters() {
    String line = "<searchComponent name='%s' class='lapidary.solr.%s'/>";
    Params request =
        PRODUCTS
            .add("child.fq", "{!tag=c}color_s:Red", "{!tag=s}size_s:S")
            .and(Params.of("facet", true, "facet.field", "{!ex=c}brand_s", "stats", true))
            .add("stats.field", "{!ex=c count=true}brand_s")
            .add("json.facet", "{n:{type:query,q:'*:*',domain:{excludeTags:c}},m:{query:'*:*'}}");
    for (ConfigSet config :
        List.of(
            ConfigSet.stock().withSolrconfig(String.format(line, "facet", "FacetComponent")),
            ConfigSet.stock()
                .withSolrconfig(String.format(line, "old", "BlockJoinFacetComponent"))
                .withSelect("<arr name='last-components'><str>old</str></arr>"))) {
      try (Core partly = Shops.with(config)) {
        Answer answer = new Answer(partly.select(request));
        assertEquals(List.of("P1"), answer.ids());
        assertEquals(buckets("A 1, B 1"), answer.facet("brand_s"));
        assertEquals(2, answer.at("/stats/stats_fields/brand_s/count").asInt());
        assertEquals(
            Json.parse("{'count':1,'n':{'count':2},'m':{'count':1}}"), answer.at("/facets"));
      }
    }
  }
}
