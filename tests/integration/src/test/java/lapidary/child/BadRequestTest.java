package lapidary.child;

import static lapidary.model.Fixtures.threeProducts;

import java.util.List;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Search;
import lapidary.testing.Shop;
import org.junit.BeforeClass;
import org.junit.Test;

/** A request that cannot be answered gets a 400 that names what is wrong. */
public class BadRequestTest {
  private static final Params SEARCH = Search.ALL_SKUS.parameters();
  private static final Params COLORS = SEARCH.add("child.facet.field", "color_s");
  private static Shop shop;

  @BeforeClass
  public static void index() {
    shop = Shop.withoutMerges();
    shop.add(threeProducts());
  }

  @Test
  public void unknownField() {
    shop.assertRefuses(SEARCH.add("child.facet.field", "colour"), "colour");
    shop.assertRefuses(SEARCH.add("child.facet.field", "{!key=shade}colour"), "colour");
  }

  @Test
  public void wordForNumber() {
    for (String option :
        List.of("limit", "offset", "mincount", "overrequest.count", "overrequest.ratio")) {
      assertOptionRefused(option, "plenty");
    }
  }

  @Test
  public void numberOutOfRange() {
    assertOptionRefused("offset", "-3");
    assertOptionRefused("limit", "99999999999");
  }

  @Test
  public void wordThatIsNoBoolean() {
    for (String option : List.of("missing", "contains.ignoreCase", "exact")) {
      assertOptionRefused(option, "perhaps");
    }
  }

  @Test
  public void unknownSort() {
    assertOptionRefused("sort", "sideways");
  }

  @Test
  public void brokenRegularExpression() {
    assertOptionRefused("matches", "[Rr");
  }

  @Test
  public void noParentFilter() {
    try (Core flat = SharedSolr.newCore(ConfigSet.demo().withoutRoot())) {
      for (String parameter : List.of("child.facet.field", "child.fq")) {
        new Shop(flat)
            .assertRefuses(
                Params.of(
                    "q", "*:*", parameter, parameter.endsWith("fq") ? "color_s:Red" : "color_s"),
                "{!parent",
                "child.facet.which");
      }
    }
  }

  @Test
  public void twoParentClauses() {
    Params request =
        Params.of("child.facet.field", "color_s")
            .add("q", "+{!parent which=type_s:product v=$a} +{!parent which=type_s:product v=$b}")
            .add("a", "color_s:Red")
            .add("b", "size_s:M");
    shop.assertRefuses(request, "color_s:Red", "size_s:M");
  }

  @Test
  public void oneKeyForOrdinaryAndChildFacet() {
    Params request = COLORS.add("facet", "true");
    shop.assertRefuses(request.add("facet.field", "color_s"), "color_s", "key");
    shop.assertRefuses(request.add("facet.field", "{!key=color_s}brand_s"), "color_s", "key");
  }

  private static void assertOptionRefused(String option, String value) {
    String name = "facet." + option;
    shop.assertRefuses(COLORS.add("child." + name, value), name, value);
    shop.assertRefuses(COLORS.add("f.color_s.child." + name, value), name, value);
    shop.assertRefuses(
        SEARCH.add("child.facet.field", "{!" + name + "='" + value + "'}color_s"), name, value);
  }
}
