package lapidary.child;

import static lapidary.model.Fixtures.buckets;
import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;

import java.util.List;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.testing.Answer;
import lapidary.testing.Shop;
import org.junit.BeforeClass;
import org.junit.Test;

/** The ways in which a request says which documents are parents and which children count. */
public class ChildQueryTest {
  private static final Params BASE =
      Params.of("child.facet.field", "color_s", "sort", "id asc")
          .add("medium", "{!parent which=type_s:product}size_s:M")
          .add("small", "{!parent which=type_s:product}size_s:S")
          .add("red", "{!parent which=type_s:product}color_s:Red");
  private static final Params PRODUCTS = BASE.add("q", "type_s:product");
  private static Shop shop;

  @BeforeClass
  public static void index() {
    shop = Shop.withoutMerges();
    shop.add(threeProducts());
  }

  @Test
  public void findsTheClauseAtAnyDepthOfTheQuery() {
    for (String query :
        List.of(
            "{!query v=$medium}",
            "({!query v=$medium})^3",
            "({!query v=$medium})^=3",
            "+brand_s:A +(+type_s:product +{!query v=$medium})",
            "{!bool filter=$medium}",
            "{!boost b=2 v=$medium}",
            "filter({!query v=$medium})",
            "{!edismax qf=brand_s uf='* _query_' boost=2}+A +_query_:\"{!query v=$medium}\"",
            "{!parent which=type_s:product score=max}size_s:M",
            "{!parent which=type_s:product filters=size_s:M}type_s:sku",
            "{!parent which=type_s:product filters=size_s:M}")) {
      assertAnswer(BASE.add("q", query), "P1", "Blue 1, Red 1");
    }
  }

  @Test
  public void clauseWithoutQueryCountsAllChildren() {
    assertAnswer(BASE.add("q", "{!parent which=type_s:product}"), "P1 P2 P3", "Blue 2, Red 1");
  }

  @Test
  public void findsTheClauseAmongTheFilters() {
    for (String filter :
        List.of("{!query v=$small}", "{!parent which=type_s:product cache=false}size_s:S")) {
      assertAnswer(PRODUCTS.add("fq", "brand_s:*", filter), "P1 P2", "Blue 1, Red 1");
    }
  }

  @Test
  public void whichLeavesTheFiltersToNarrowParents() {
    Params request = PRODUCTS.add("child.facet.which", "type_s:product");
    assertAnswer(request, "P1 P2 P3", "Blue 2, Red 1");
    assertAnswer(request.add("fq", "{!query v=$small}"), "P1 P2", "Blue 2, Red 1");
    assertAnswer(request.add("fq", "{!query v=$small}", "{!query v=$red}"), "P1", "Blue 1, Red 1");
  }

  @Test
  public void queryBeatsFiltersAndWhich() {
    Params request = BASE.add("q", "{!query v=$small}");
    assertAnswer(request.add("fq", "{!query v=$medium}", "{!query v=$red}"), "P1", "Red 1");
    assertAnswer(request.add("child.facet.which", "brand_s:A"), "P1 P2", "Blue 1, Red 1");
  }

  @Test
  public void negatedClauseOnlyNarrowsParents() {
    assertAnswer(BASE.add("q", "+{!query v=$small} -{!query v=$red}"), "P2", "Blue 1");
    assertAnswer(PRODUCTS.add("fq", "{!query v=$small}", "-{!query v=$red}"), "P2", "Blue 1");
    Params negated = BASE.add("q", "+type_s:product -{!query v=$red}");
    assertAnswer(negated.add("child.facet.which", "type_s:product"), "P2 P3", "Blue 1");
    assertAnswer(negated, "P2 P3", "Blue 1");
  }

  @Test
  public void twoCandidatesAmongTheFiltersAreNamed() {
    shop.assertRefuses(
        PRODUCTS.add("fq", "{!query v=$small}", "{!query v=$red}"), "size_s:S", "color_s:Red");
  }

  @Test
  public void emptyChildClauseIsNoCandidate() {
    Params request = BASE.add("children", "{!child of=type_s:product}");
    assertAnswer(
        request.add("q", "{!bool must=$small should=$children}").add("fq", "type_s:product"),
        "P1 P2",
        "Blue 1, Red 1");
    assertAnswer(request.add("q", "{!query v=$children}"), "P1-0 P1-1 P1-2 P2-0", "");
  }

  @Test
  public void nestPathMakesTheTopLevelDocumentsParents() {
    try (Core core = SharedSolr.newCore(ConfigSet.demo().withNestPath())) {
      core.updateJson(
              ("[{'id':'P1','color_s':'Own','skus':[{'id':'a','color_s':'Red','offers':"
                      + "[{'id':'b','color_s':'Red','seller_s':'X'},{'id':'c','seller_s':'Y'}]}],"
                      + "'manual':{'id':'d','color_s':'White'}},"
                      + "{'id':'P2','skus':[{'id':'e','color_s':'Red'}]},{'id':'P3'}]")
                  .replace('\'', '"'))
          .commit();
      Shop nested = new Shop(core);
      Params top = BASE.add("q", "id:P*").add("child.facet.field", "seller_s");
      assertEquals(buckets("Red 2, White 1"), nested.select(top).facet("color_s"));
      assertEquals(buckets("X 1, Y 1"), nested.select(top).facet("seller_s"));
      Answer offers = nested.select(top.add("child.fq", "{!field f=_nest_path_}/skus/offers"));
      assertEquals(List.of("P1"), offers.ids());
      assertEquals(buckets("Red 1"), offers.facet("color_s"));
      Params joined = top.set("q", "{!parent which='*:* -_nest_path_:*'}seller_s:Y");
      assertEquals(buckets("Y 1"), nested.select(joined).facet("seller_s"));
    }
  }

  private static void assertAnswer(Params request, String hits, String colors) {
    Answer answer = shop.select(request);
    assertEquals(request.toString(), List.of(hits.split(" ")), answer.ids());
    assertEquals(request.toString(), buckets(colors), answer.facet("color_s"));
  }
}
