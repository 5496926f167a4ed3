package lapidary.child;

import static lapidary.model.Fixtures.buckets;
import static lapidary.model.Fixtures.product;
import static org.junit.Assert.assertEquals;

import java.util.List;
import lapidary.harness.Params;
import lapidary.model.Doc;
import lapidary.model.Search;
import lapidary.testing.Answer;
import lapidary.testing.Shop;
import org.junit.BeforeClass;
import org.junit.Test;

/** Each option, on a catalogue small enough to count by eye. */
public class OptionsTest {
  private static final String ALL = "Black 1, Blue 2, Green 2, Red 3";
  private static final Params SEARCH = Search.ALL_SKUS.parameters();
  private static Shop shop;

  @BeforeClass
  public static void index() {
    shop = Shop.withoutMerges();
    shop.add(
        product("P1", "Red/S", "Red/M", "Green/M").withChild(Doc.sku("a")).withChild(Doc.sku("b")),
        product("P2", "Red/S", "Blue/S"));
    shop.add(product("P3", "Red/L", "Blue/L", "Green/L", "Black/L"), product("P4"));
  }

  @Test
  public void listsAllValuesInIndexOrderByDefault() {
    assertColors(ALL);
  }

  @Test
  public void positiveLimitSortsByCountWithTiesInIndexOrder() {
    assertColors("Red 3, Blue 2", "limit", "2");
    assertColors("", "limit", "0");
  }

  @Test
  public void sortOverridesTheDefaultOrder() {
    assertColors("Red 3, Blue 2, Green 2, Black 1", "sort", "count");
    assertColors("Black 1, Blue 2", "sort", "index", "limit", "2");
  }

  @Test
  public void offsetSkipsValuesThatPassTheOtherOptions() {
    assertColors("Green 2, Red 3", "offset", "1", "mincount", "2");
    assertColors("Green 2", "offset", "2", "limit", "1");
    assertColors("", "offset", "4");
  }

  @Test
  public void hugeLimitAndOffsetDoNotOverflow() {
    assertColors("Blue 2, Green 2, Black 1", "offset", "1", "limit", "2147483647");
    assertColors("", "offset", "2147483647", "limit", "2147483647");
  }

  @Test
  public void mincountZeroListsValuesOfNoHit() {
    Params request =
        SEARCH
            .add("fq", "id:P2")
            .add("child.facet.field", "color_s")
            .add("child.facet.mincount", "0");
    assertEquals(buckets("Black 0, Blue 1, Green 0, Red 1"), shop.select(request).facet("color_s"));
  }

  @Test
  public void filtersValuesByTheirText() {
    assertColors("Black 1, Blue 2", "prefix", "Bl");
    assertColors("Green 2", "contains", "re");
    assertColors("Green 2, Red 3", "contains", "re", "contains.ignoreCase", "true");
    assertColors("Blue 2", "matches", "[BG]...");
    assertColors("Green 2", "excludeTerms", "Red,Blue", "limit", "1");
  }

  @Test
  public void missingCountsEachProductOnceAndComesLast() {
    assertColors(ALL + ", (missing) 1", "missing", "true");
    assertColors("(missing) 1", "missing", "true", "limit", "0", "mincount", "5");
  }

  @Test
  public void shardOptionsChangeNothingOnOneCore() {
    assertColors(ALL, "overrequest.count", "0", "overrequest.ratio", "1.5", "exact", "false");
  }

  @Test
  public void termsAreListedAsGivenEvenWithoutHits() {
    Answer answer = shop.select(SEARCH.add("child.facet.field", "{!terms=Red,Pink,Black}color_s"));
    assertEquals(buckets("Red 3, Pink 0, Black 1"), answer.facet("color_s"));
  }

  @Test
  public void keysTellTwoFacetsOnOneFieldApart() {
    Answer answer =
        shop.select(
            SEARCH
                .add("child.facet.field", "{!key=top facet.limit=1}color_s")
                .add("child.facet.field", "color_s"));
    assertEquals(List.of("top", "color_s"), answer.facetKeys());
    assertEquals(buckets("Red 3"), answer.facet("top"));
    assertEquals(buckets(ALL), answer.facet("color_s"));
  }

  @Test
  public void perFieldBeatsLocalBeatsGlobal() {
    Params local =
        SEARCH.add("child.facet.limit", "3").add("child.facet.field", "{!facet.limit=2}color_s");
    assertEquals(buckets("Red 3, Blue 2"), shop.select(local).facet("color_s"));
    Params perField = local.add("f.color_s.child.facet.limit", "1");
    assertEquals(buckets("Red 3"), shop.select(perField).facet("color_s"));
  }

  @Test
  public void plainFacetOptionsDoNotApply() {
    Params request =
        SEARCH
            .add("child.facet.field", "color_s")
            .add("facet", "true")
            .add("facet.limit", "1")
            .add("facet.missing", "true")
            .add("f.color_s.facet.prefix", "G");
    assertEquals(buckets(ALL), shop.select(request).facet("color_s"));
  }

  private static void assertColors(String expected, String... options) {
    Params global = SEARCH.add("child.facet.field", "color_s");
    Params perField = global;
    StringBuilder local = new StringBuilder("{!key=color_s");
    for (int i = 0; i < options.length; i += 2) {
      global = global.add("child.facet." + options[i], options[i + 1]);
      perField = perField.add("f.color_s.child.facet." + options[i], options[i + 1]);
      local.append(" facet.").append(options[i]).append("='").append(options[i + 1]).append('\'');
    }
    for (Params request :
        List.of(global, perField, SEARCH.add("child.facet.field", local + "}color_s"))) {
      assertEquals(request.toString(), buckets(expected), shop.select(request).facet("color_s"));
    }
  }
}
