package lapidary.beside;

import static lapidary.beside.Shops.PARENT;
import static lapidary.beside.Shops.hits;
import static lapidary.beside.Shops.shards;
import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.testing.Shop;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** Stock requests have a parameter of their own that is named {@code child.fq}. */
public class ChildFilterNameTest {
  private static final Params RED =
      Params.of("child.fq", "{!tag=c}color_s:Red", "sort", "id asc", "fl", "id");
  private static Twins twins;

  @BeforeClass
  public static void index() {
    twins = new Twins(config -> config).add(threeProducts());
  }

  @AfterClass
  public static void close() {
    twins.close();
  }

  @Test
  public void multiSelectOfTheReferenceGuide() {
    Params request =
        RED.add("q", PARENT + " tag=top filters=$child.fq}type_s:sku")
            .add(
                "json.facet",
                "{colors:{type:terms,field:color_s,domain:{excludeTags:top,filter:'{!filters"
                    + " param=$child.fq excludeTags=c}type_s:sku'}}}");
    assertEquals(
        Json.parse("[{'val':'Blue','count':2},{'val':'Red','count':2}]"),
        twins.assertSameNatively(request).at("/facets/colors/buckets"));
    twins.assertSame(request.add("lapidary", false));
  }

  @Test
  public void theSearchClaimsTheNameByAnyRoute() {
    Params plain = RED.set("child.fq", "color_s:Red");
    for (Params search :
        List.of(
            Params.of("q", "{!filters param=$child.fq}"),
            Params.of("q", "{!query v=$'child.fq'}"),
            Params.of("q", "*:*", "fq", "{!v=$child.fq}"),
            Params.of("q", "{!v=$a}", "a", "{!bool must=$b}", "b", "{!v=$child.fq}"),
            Params.of("q", "{!frange l=0.001}query($child.fq)"),
            Params.of("q", "{!query v=$ child.fq}"),
            Params.of("q", "{!boost b=mul($boost,2) v=$child.fq}", "boost", 3),
            Params.of("q", "${child.fq}"),
            Params.of("q", "*:*", "fq", "{!v=$a}", "a", "+${child.fq}"),
            Params.of("defType", "edismax", "qf", "id", "q.alt", "{!v=$child.fq}"),
            Params.of("q", "{!bool}", "must", "{!v=$child.fq}"),
            Params.of("json", "{query:{param:'child.fq'}}"),
            Params.of("json", "{query:'*:*',filter:[{bool:{must:{param:'child.fq'}}}]}"))) {
      JsonNode answer = twins.assertSame(plain.and(search));
      assertEquals(search.toString(), List.of("P1-0", "P1-1"), answer.findValuesAsText("id"));
      assertEquals(
          search.toString(),
          "P1-0 P1-1",
          hits(twins.ours, plain.and(search).add("shards", shards(twins.ours))));
    }
  }

  @Test
  public void aReferenceFromAnythingElseNeedsAnotherChildParameter() {
    Params products = RED.add("q", "type_s:product");
    for (Params other :
        List.of(
            Params.of("facet", true, "facet.query", "{!filters param=$child.fq}"),
            Params.of("json.facet", "{n:{type:query,q:'*:*',domain:{filter:{param:'child.fq'}}}}"),
            Params.of("json", "{facet:{n:{query:'{!v=$child.fq}'}}}"),
            Params.of("defType", "edismax", "qf", "id", "bq", PARENT + " score=max v=$child.fq}"),
            Params.of("defType", "edismax", "qf", "id", "boost", "sum(1,query($child.fq))"),
            Params.of("sort", "query($child.fq) desc"),
            Params.of("fl", "id,[child parentFilter=type_s:product childFilter=$child.fq]"))) {
      for (Params route : List.of(Params.of(), Params.of("shards", shards(twins.ours)))) {
        Params request = products.set("fl").set("sort").and(other).and(route);
        new Shop(twins.ours).assertRefuses(request, "child.facet.which", "rename");
        for (Params cure :
            List.of(
                Params.of("child.facet.field", "size_s"),
                Params.of("child.facet.which", "type_s:product"))) {
          assertEquals(other.toString(), 1, twins.ours.select(request.and(cure)).numFound());
        }
      }
    }
  }

  @Test
  public void aSubqueryNamedChildKeepsItBesideAFacetToo() {
    Params request =
        RED.set("fl", "child:[subquery]")
            .and(
                Params.of(
                    "q",
                    "type_s:product",
                    "child.q",
                    "{!term f=_root_ v=$row.id}",
                    "child.fl",
                    "id",
                    "omitHeader",
                    true));
    JsonNode hits = twins.assertSame(request.set("omitHeader")).required("response");
    assertEquals(3, hits.required("numFound").asInt());
    assertEquals(
        hits,
        twins.ours.select(request.add("child.facet.field", "size_s")).json().required("response"));
    assertEquals(
        twins.stock.select(request.add("shards", shards(twins.stock))).json(),
        twins.ours.select(request.add("shards", shards(twins.ours))).json());
  }

  @Test
  public void functionsAndSimilarDocumentsLeaveItToTheRequest() {
    for (Params request :
        List.of(
            Params.of("q", "*:*", "fq", "{!frange l=1}$child.fq", "child.fq", "exists(color_s)"),
            Params.of(
                "q",
                "{!filters param=$child.fq}",
                "child.fq",
                "color_s:Red",
                "mlt",
                true,
                "mlt.fl",
                "type_s",
                "mlt.mintf",
                1,
                "mlt.mindf",
                1))) {
      Params bare = request.and(Params.of("fl", "id", "sort", "id asc", "omitHeader", true));
      assertEquals(
          twins.stock.select(bare.add("shards", shards(twins.stock))).json(),
          twins.ours.select(bare.add("shards", shards(twins.ours))).json());
    }
  }

  @Test
  public void whatAShopperTypesIsNoReference() {
    Params request = RED.and(Params.of("defType", "edismax", "qf", "brand_s", "mm", 0));
    for (String typed : List.of("$child.fq", "{!v=$child.fq}", "query($child.fq)")) {
      assertEquals(
          typed,
          "P1",
          hits(twins.ours, request.add("q", "A B " + typed).add("spellcheck.q", typed)));
    }
  }
}
