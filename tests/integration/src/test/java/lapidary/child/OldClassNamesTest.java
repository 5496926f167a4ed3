package lapidary.child;

import static lapidary.model.Fixtures.buckets;
import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;

import java.util.List;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Search;
import lapidary.testing.Answer;
import lapidary.testing.Shop;
import lapidary.testing.Solr8Config;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** The class names of Solr 8, in {@code last-components} beside Solr's own facet component. */
@RunWith(Parameterized.class)
public class OldClassNamesTest {
  private static final Params COLORS =
      Search.ALL_SKUS.parameters().add("child.facet.field", "color_s");
  private static Core core;

  private final String handler;

  public OldClassNamesTest(String className) {
    handler = "/" + className;
  }

  @Parameterized.Parameters(name = "{0}")
  public static List<String> classNames() {
    return Solr8Config.COMPONENTS;
  }

  @BeforeClass
  public static void index() {
    core = SharedSolr.newCore(Solr8Config.withComponentsFrom("lapidary.solr"));
    new Shop(core).add(threeProducts());
  }

  @AfterClass
  public static void close() {
    if (core != null) {
      core.close();
    }
  }

  @Test
  public void countsWithoutOrdinaryFacets() {
    assertEquals(buckets("Blue 2, Red 1"), ask(COLORS).facet("color_s"));
    assertEquals(buckets("Blue 2"), ask(COLORS.add("child.facet.limit", 1)).facet("color_s"));
  }

  @Test
  public void addsToTheFacetsOfSolrsComponent() {
    Answer answer = ask(COLORS.add("facet", true).add("facet.field", "brand_s"));
    assertEquals(List.of("brand_s", "color_s"), answer.facetKeys());
    assertEquals(buckets("A 1, B 1"), answer.facet("brand_s"));
    assertEquals(buckets("Blue 2, Red 1"), answer.facet("color_s"));
  }

  @Test
  public void leavesOtherRequestsAlone() {
    Params request =
        Params.of("q", "*:*", "facet", true, "facet.field", "size_s", "omitHeader", true);
    assertEquals(core.stock(request).ok().text(), core.request(handler, request).text());
  }

  @Test
  public void refusesOneKeyForOrdinaryAndChildFacet() {
    Params request = COLORS.add("facet", true).add("facet.field", "color_s");
    assertEquals(400, core.request(handler, request).status());
  }

  @Test
  public void describesItsFacetsInDebug() {
    Answer answer = ask(COLORS.add("debug", true));
    assertEquals(List.of("color_s"), answer.at("/debug/lapidary/facets").findValuesAsText("key"));
  }

  private Answer ask(Params request) {
    return new Answer(core.request(handler, request));
  }
}
