package lapidary.child;

import static lapidary.model.Fixtures.buckets;
import static lapidary.model.Fixtures.product;
import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;

import java.util.List;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Condition;
import lapidary.model.Page;
import lapidary.testing.Answer;
import lapidary.testing.Shop;
import org.junit.Before;
import org.junit.Test;

/** {@code child.fq} and multi-select on catalogues whose answers can be worked out by eye. */
public class ChildFilterTest {
  private static final Params PRODUCTS = Page.ALL_PRODUCTS.parameters().add("sort", "id asc");
  private static final Params JOIN =
      Params.of("q", "{!parent which=type_s:product filters=$skus}type_s:sku");
  private Shop shop;

  @Before
  public void index() {
    shop = Shop.withoutMerges();
    shop.add(threeProducts());
  }

  @Test
  public void eachFacetLiftsItsOwnFilter() {
    Object[] ticked = {"{!tag=c}color_s:Red", "{!tag=s}size_s:S"};
    for (Params request : List.of(PRODUCTS.add("child.fq", ticked), JOIN.add("skus", ticked))) {
      Answer answer =
          shop.select(request.add("child.facet.field", "{!ex=c}color_s", "{!ex=s}size_s"));
      assertEquals(List.of("P1"), answer.ids());
      assertEquals(buckets("Blue 1, Red 1"), answer.facet("color_s"));
      assertEquals(buckets("M 1, S 1"), answer.facet("size_s"));
    }
  }

  @Test
  public void filterMayBePurelyNegative() {
    for (String filter : List.of("-color_s:Red", "{!cache=false}-color_s:Red")) {
      Answer answer =
          shop.select(PRODUCTS.add("child.fq", filter).add("child.facet.field", "size_s"));
      assertEquals(List.of("P1", "P2"), answer.ids());
      assertEquals(buckets("M 1, S 1"), answer.facet("size_s"));
    }
  }

  @Test
  public void oneChildMustMatchEverything() {
    assertEquals(
        List.of("P2"), shop.select(PRODUCTS.add("child.fq", "color_s:Blue", "size_s:S")).ids());
    assertEquals(
        List.of("P2"),
        shop.select(JOIN.add("skus", "color_s:Blue").add("child.fq", "size_s:S")).ids());
    assertEquals(List.of(), shop.select(PRODUCTS.add("child.fq", "brand_s:A")).ids());
  }

  @Test
  public void filterWithoutFacetAddsNoFacetSection() {
    assertFalse(shop.select(PRODUCTS.add("child.fq", "color_s:Red")).at("").has("facet_counts"));
  }

  @Test
  public void badFiltersAreRefused() {
    shop.assertRefuses(PRODUCTS.add("child.fq", "colour:Red"), "colour");
    shop.assertRefuses(PRODUCTS.add("child.fq", "color_s:(Red"), "color_s:(Red");
    shop.assertRefuses(
        PRODUCTS.add("child.fq", "{!collapse field=color_s}"), "child.fq", "into fq");
  }

  @Test
  public void joinFiltersAreLiftedOnlyBesideChildFacetsOrFilters() {
    Params request =
        JOIN.add("skus", "{!tag=c}color_s:Red")
            .add("facet", true)
            .add("facet.field", "{!ex=c}brand_s");
    assertEquals(shop.stock(request).facet("brand_s"), shop.select(request).facet("brand_s"));
    assertEquals(
        buckets("A 1, B 1"),
        shop.select(request.add("child.facet.field", "size_s")).facet("brand_s"));
  }

  @Test
  public void staysRightWithWarmedCachesAndWithNone() {
    ConfigSet warmed =
        ConfigSet.demo().replaceInSolrconfig("autowarmCount=\"0\"", "autowarmCount=\"99\"");
    ConfigSet uncached =
        ConfigSet.demo().replaceInSolrconfig("<filterCache ", "<filterCache enabled=\"false\" ");
    for (ConfigSet config : List.of(warmed, uncached)) {
      try (Core core = SharedSolr.newCore(config)) {
        Shop own = new Shop(core);
        own.add(threeProducts());
        assertRedAndBlue(own, List.of("P1"), List.of("P1", "P2"));
        own.add(product("P1", "Blue/M"), product("P3", "Red/S"));
        assertRedAndBlue(own, List.of("P3"), List.of("P1", "P2"));
        own.deleteOnly("P1-0");
        assertRedAndBlue(own, List.of("P3"), List.of("P2"));
        own.deleteOnly("P2");
        assertRedAndBlue(own, List.of("P3"), List.of());
      }
    }
  }

  /** Asks twice, so that the second answers may come from the query result cache. */
  private static void assertRedAndBlue(Shop shop, List<String> red, List<String> blue) {
    for (int round = 0; round < 2; round++) {
      assertEquals(red, shop.select(PRODUCTS.add("child.fq", "color_s:Red")).ids());
      assertEquals(blue, shop.select(PRODUCTS.add("child.fq", "color_s:Blue")).ids());
      assertEquals(
          blue,
          shop.select(PRODUCTS.add("child.fq", "-color_s:Red").add("child.facet.field", "size_s"))
              .ids());
      assertEquals(
          shop.catalogue().find(Condition.PRODUCTS).size(), shop.select(PRODUCTS).ids().size());
    }
  }
}
