package lapidary.solr8;

import static lapidary.model.Fixtures.product;
import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.Random;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import lapidary.model.RandomRequests;
import lapidary.model.Search;
import lapidary.testing.Answer;
import lapidary.testing.RandomEdits;
import lapidary.testing.Shop;
import lapidary.testing.Solr8Config;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/**
 * The same documents and requests go to Solr 8 and to Lapidary. Blocks keep their parents here,
 * because Solr 8 gives the children of a deleted parent to the next one.
 */
public class SameAnswersTest {
  private static final Params BOTH_FIELDS =
      Params.of().add("child.facet.field", "size_s", "color_s");
  private static SolrProcess solr8;
  private static Core oldCore;
  private static Core renamedCore;

  private final Shop old = new Shop(oldCore.deleteByQuery("*:*").commit());
  private final Shop renamed = new Shop(renamedCore.deleteByQuery("*:*").commit());
  private final Shop current = Shop.withMerges();
  private final List<Shop> shops = List.of(old, renamed, current);
  private int bucketsCompared;

  @BeforeClass
  public static void start() {
    ConfigSet config = Solr8Config.withComponentsFrom("org.apache.solr.search.join");
    SolrHome home = SolrHome.withoutPlugin(Build.workDir("solr8"));
    solr8 = SolrProcess.on(home).classpath(Build.solr8Classpath()).quickStart().start();
    oldCore = solr8.createCore("old", config);
    renamedCore = SharedSolr.newCore(Solr8Config.withComponentsFrom("lapidary.solr"));
  }

  @AfterClass
  public static void stop() {
    if (solr8 != null) {
      solr8.close();
    }
  }

  @Test
  public void onTheUsualFormsOfRequest() {
    shops.forEach(shop -> shop.add(threeProducts()));
    Params all = Search.ALL_SKUS.parameters().and(BOTH_FIELDS);
    assertSameAnswer(all);
    assertSameAnswer(all.add("facet.field", "brand_s").add("facet.limit", 1));
    assertSameAnswer(all.add("fq", "brand_s:B"));
    assertSameAnswer(all.set("q", "{!parent which=type_s:product score=max}size_s:M"));
    assertSameAnswer(all.set("q", "{!parent which=type_s:product}size_s:none"));
    assertSameAnswer(all.set("q", "+brand_s:A +{!parent which=type_s:product v=size_s:S}"));
    shops.forEach(shop -> shop.add(product("P1", "Blue/M")));
    assertSameAnswer(all);
    assertTrue(bucketsCompared > 0);
  }

  @Test
  public void onRandomCatalogues() {
    Random random = new Random(Long.getLong("tests.seed", 1));
    RandomEdits edits = new RandomEdits(random, shops);
    RandomRequests requests = new RandomRequests(random);
    for (int step = 1; step <= 6; step++) {
      edits.addSegment(1 + random.nextInt(150));
      edits.resendProducts();
      edits.deleteProducts();
      edits.deleteSkus();
      if (step % 3 == 0) {
        shops.forEach(Shop::merge);
      }
      assertSameFacets(requests.plain(Search.ALL_SKUS).parameters());
      for (int i = 0; i < 5; i++) {
        assertSameFacets(requests.plain(requests.search()).parameters());
      }
    }
    assertTrue(bucketsCompared > 0);
  }

  private void assertSameAnswer(Params request) {
    assertSameFacets(request);
    assertEquals(old.core().select(request).numFound(), current.core().select(request).numFound());
  }

  private void assertSameFacets(Params search) {
    // Without facet=true, Solr 8 writes facet_counts to JSON as a flat array.
    Params request = search.add("facet", true);
    for (String component : Solr8Config.COMPONENTS) {
      Answer expected = new Answer(old.core().request("/" + component, request));
      Answer underOldName = new Answer(renamed.core().request("/" + component, request));
      for (Answer actual : List.of(underOldName, current.select(request))) {
        assertEquals(request.toString(), expected.facetKeys(), actual.facetKeys());
        for (String key : expected.facetKeys()) {
          assertEquals(key + " of " + request, expected.facet(key), actual.facet(key));
          bucketsCompared += expected.facet(key).size();
        }
      }
    }
  }
}
