package lapidary.child;

import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Random;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Page;
import lapidary.model.Search;
import lapidary.testing.RandomEdits;
import lapidary.testing.Shop;
import org.junit.After;
import org.junit.Test;

/** Asking for child facets changes nothing about the hits, and repeats no work. */
public class HitsTest {
  private static final Params FACETS =
      Params.of("child.facet.field", "color_s", "child.facet.field", "size_s");

  private Core own;

  @After
  public void close() {
    if (own != null) {
      own.close();
    }
  }

  @Test
  public void hitsScoresAndOrderAreStockSolrs() {
    Shop shop = Shop.withoutMerges();
    RandomEdits edits = new RandomEdits(new Random(Long.getLong("tests.seed", 1)), List.of(shop));
    edits.addSegment(80);
    edits.addSegment(40);
    assertSameHits(shop);
    edits.deleteSkus();
    assertSameHits(shop);
    edits.deleteParentsOnly();
    assertSameHits(shop);
  }

  @Test
  public void productWhoseOnlyMatchWasDeletedFaresAsInStockSolr() {
    Shop shop = Shop.withoutMerges();
    shop.add(threeProducts());
    shop.deleteOnly("P2-0");
    assertSameHits(shop);
  }

  @Test
  public void childFiltersGoThroughTheFilterCacheOnce() {
    Shop shop = unwarmedShop();
    shop.add(threeProducts());
    Params page = Page.ALL_PRODUCTS.parameters().and(FACETS);
    shop.select(page.add("child.fq", "size_s:S"));
    shop.select(page.add("child.fq", "color_s:Red"));
    for (String filter : List.of("size_s:S", "color_s:Red")) {
      long before = filterCache(shop, "hits");
      long inserts = filterCache(shop, "inserts");
      shop.stock(Params.of("q", "id:P1", "fq", filter));
      assertTrue(filter, filterCache(shop, "hits") > before);
      assertEquals(filter, inserts, filterCache(shop, "inserts"));
    }
  }

  @Test
  public void aConditionMayComeBothCachedAndUncached() {
    Shop shop = Shop.withoutMerges();
    shop.add(threeProducts());
    Params page = Page.ALL_PRODUCTS.parameters().and(FACETS);
    String plain = "+size_s:S +color_s:Red";
    String uncached = "{!cache=false}" + plain;
    for (Params both :
        List.of(page.add("child.fq", uncached, plain), page.add("child.fq", plain, uncached))) {
      assertEquals(Map.of("S", 1L), shop.core().select(both).facetField("size_s"));
    }
  }

  /** A {@code filter()} clause asks the filter cache whenever the query around it is evaluated. */
  @Test
  public void childQueryIsEvaluatedOnceForHitsAndFacets() {
    Shop shop = unwarmedShop();
    shop.add(threeProducts());
    long plain = lookups(shop, "+size_s:S +color_s:Red");
    long probed = lookups(shop, "+size_s:M +filter(color_s:Blue)");
    assertEquals(1, probed - plain);
  }

  /** A shared core warms the pages of other tests, which also goes through its filter cache. */
  private Shop unwarmedShop() {
    own = SharedSolr.newCore(ConfigSet.demo().withoutMerges());
    return new Shop(own);
  }

  private static long lookups(Shop shop, String childQuery) {
    shop.select(Search.ALL_SKUS.parameters().and(FACETS));
    long before = filterCache(shop, "lookups");
    shop.select(FACETS.add("q", "{!parent which=type_s:product}" + childQuery));
    return filterCache(shop, "lookups") - before;
  }

  private static long filterCache(Shop shop, String statistic) {
    Params request =
        Params.of("stats", true, "cat", "CACHE", "key", "filterCache", "json.nl", "map");
    return shop.core()
        .request("/admin/mbeans", request)
        .json()
        .requiredAt("/solr-mbeans/CACHE/filterCache/stats/CACHE.searcher.filterCache." + statistic)
        .asLong();
  }

  private static void assertSameHits(Shop shop) {
    for (String mode : List.of("none", "avg", "max", "min", "total")) {
      for (String query :
          List.of(
              "{!query v=$join}", "({!query v=$join})^3 brand_s:brand1", "{!boost b=2 v=$join}")) {
        Params request =
            Params.of("q", query, "fl", "id,score", "rows", 999)
                .add("join", "{!parent which=type_s:product score=" + mode + " v=$skus}")
                .add("skus", "+type_s:sku +(color_s:Red^2 color_s:Blue size_s:S)");
        // Stock Solr asks with an idle filter, so that the two share no cached result.
        JsonNode expected = shop.stock(request.add("fq", "id:*")).at("/response");
        assertEquals(
            request.toString(), expected, shop.select(request.and(FACETS)).at("/response"));
        assertEquals(request.toString(), expected, shop.select(request).at("/response"));
      }
    }
  }
}
