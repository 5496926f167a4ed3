package lapidary.child;

import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertTrue;

import java.util.List;
import lapidary.harness.Params;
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
    assertRefused(SEARCH.add("child.facet.field", "colour"), "colour");
    assertRefused(SEARCH.add("child.facet.field", "{!key=shade}colour"), "colour");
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
    assertRefused(Params.of("q", "*:*", "child.facet.field", "color_s"), "{!parent");
  }

  @Test
  public void twoParentClauses() {
    Params request =
        Params.of("child.facet.field", "color_s")
            .add("q", "+{!parent which=type_s:product v=$a} +{!parent which=type_s:product v=$b}")
            .add("a", "color_s:Red")
            .add("b", "size_s:M");
    assertRefused(request, "color_s:Red", "size_s:M");
  }

  @Test
  public void oneKeyForOrdinaryAndChildFacet() {
    Params request = COLORS.add("facet", "true");
    assertRefused(request.add("facet.field", "color_s"), "color_s", "key");
    assertRefused(request.add("facet.field", "{!key=color_s}brand_s"), "color_s", "key");
  }

  private static void assertOptionRefused(String option, String value) {
    String name = "facet." + option;
    assertRefused(COLORS.add("child." + name, value), name, value);
    assertRefused(COLORS.add("f.color_s.child." + name, value), name, value);
    assertRefused(
        SEARCH.add("child.facet.field", "{!" + name + "='" + value + "'}color_s"), name, value);
  }

  private static void assertRefused(Params request, String... named) {
    String message = shop.refusal(request);
    for (String word : named) {
      assertTrue(request + " should name " + word + ": " + message, message.contains(word));
    }
  }
}
