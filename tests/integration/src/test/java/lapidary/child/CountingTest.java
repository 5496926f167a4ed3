package lapidary.child;

import static lapidary.model.Fixtures.buckets;
import static lapidary.model.Fixtures.product;
import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;

import java.util.List;
import lapidary.harness.Params;
import lapidary.model.Doc;
import lapidary.model.Search;
import lapidary.testing.Answer;
import lapidary.testing.Shop;
import org.junit.Test;

/** Which children are counted, and for which parent. */
public class CountingTest {
  private static final Params COLORS =
      Search.ALL_SKUS.parameters().add("child.facet.field", "color_s");

  private final Shop shop = Shop.withoutMerges();

  @Test
  public void countsEachProductOncePerValue() {
    Doc shirt = Doc.product("1").with("type_s", "parent");
    for (String color : List.of("Red", "Blue")) {
      shirt.withChild(
          Doc.sku(color).with("type_s", "child").with("COLOR_s", color).with("SIZE_s", "XL"));
    }
    shop.add(shirt);
    Answer answer =
        shop.select(
            Params.of("q", "{!parent which=\"type_s:parent\"}type_s:child", "facet", "true")
                .add("child.facet.field", "COLOR_s")
                .add("child.facet.field", "SIZE_s"));
    assertEquals(buckets("Blue 1, Red 1"), answer.facet("COLOR_s"));
    assertEquals(buckets("XL 1"), answer.facet("SIZE_s"));
  }

  @Test
  public void countsProductsRatherThanSkus() {
    shop.add(threeProducts());
    assertColors("Blue 2, Red 1");
  }

  @Test
  public void countsOnlyMatchingSkusOfHits() {
    shop.add(threeProducts());
    Params small =
        Params.of("q", "{!parent which=type_s:product}size_s:S")
            .add("child.facet.field", "color_s");
    assertEquals(buckets("Blue 1, Red 1"), shop.select(small).facet("color_s"));
    assertEquals(buckets("Red 1"), shop.select(small.add("fq", "brand_s:A")).facet("color_s"));
    assertEquals(List.of(), shop.select(small.add("fq", "brand_s:none")).facet("color_s"));
  }

  @Test
  public void forgetsTheSkusOfResentProducts() {
    shop.add(threeProducts());
    assertColors("Blue 2, Red 1");
    shop.add(product("P1", "Blue/M"));
    assertColors("Blue 2");
  }

  @Test
  public void dropsTheSkusOfDeletedLastParent() {
    shop.add(threeProducts().subList(0, 2));
    shop.add(threeProducts().get(2));
    shop.deleteOnly("P2");
    assertColors("Blue 1, Red 1");
  }

  @Test
  public void deletedParentStillEndsItsBlock() {
    shop.add(product("P1", "Red/S"), product("P2", "Blue/S"));
    assertColors("Blue 1, Red 1");
    shop.deleteOnly("P1");
    assertColors("Blue 1");
  }

  @Test
  public void childrenOfMergedAwayParentPassToTheNext() {
    Shop merging = Shop.withMerges();
    merging.add(product("P1", "Red/S"), product("P2", "Blue/S"));
    merging.deleteOnly("P1");
    merging.merge();
    assertEquals(buckets("Blue 1, Red 1"), merging.select(COLORS).facet("color_s"));
  }

  @Test
  public void skipsDeletedSkus() {
    shop.add(threeProducts());
    assertColors("Blue 2, Red 1");
    shop.deleteOnly("P1-0", "P1-2");
    assertColors("Blue 1, Red 1");
  }

  @Test
  public void skusAfterTheLastParentBelongToNobody() {
    shop.add(product("P1", "Red/S"), Doc.sku("orphan").with("color_s", "Green"));
    shop.add(product("P2", "Blue/S"));
    assertColors("Blue 1, Red 1");
  }

  @Test
  public void countsGrandchildrenButNotTheParentsOwnValue() {
    Doc offer = Doc.sku("offer").with("color_s", "Green");
    Doc sku = Doc.sku("sku").with("color_s", "Red").withChild(offer);
    shop.add(Doc.product("P1", sku).with("color_s", "Blue"));
    assertColors("Green 1, Red 1");
  }

  @Test
  public void emptyIndexGivesAnEmptyFacet() {
    assertColors("");
  }

  @Test
  public void fieldThatNoDocumentHasIsAllMissing() {
    shop.add(threeProducts());
    Params request = COLORS.add("child.facet.field", "{!facet.missing=true}unused_s");
    assertEquals(buckets("(missing) 2"), shop.select(request).facet("unused_s"));
  }

  private void assertColors(String expected) {
    assertEquals(buckets(expected), shop.select(COLORS).facet("color_s"));
  }
}
