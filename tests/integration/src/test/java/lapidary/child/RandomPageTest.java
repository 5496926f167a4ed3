package lapidary.child;

import static org.junit.Assert.assertEquals;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.harness.Params;
import lapidary.model.Bucket;
import lapidary.model.Condition;
import lapidary.model.Doc;
import lapidary.model.Page;
import lapidary.model.Page.Place;
import lapidary.model.RandomProducts;
import lapidary.testing.Answer;
import lapidary.testing.Shop;
import org.junit.BeforeClass;
import org.junit.Test;

/**
 * Random shop pages. The model says which products are hits; stock Solr, given their ids, says what
 * every other feature must make of them.
 */
public class RandomPageTest {
  private static final List<String> TAGS = List.of("a", "b", "c");
  private static final Params BY_PRICE = Params.of("sort", "price_i desc,id asc", "fl", "id");
  private static Shop shop;

  private final Random random = new Random(Long.getLong("tests.seed", 1));

  @BeforeClass
  public static void index() {
    shop = Shop.withoutMerges();
    Random random = new Random(Long.getLong("tests.seed", 1));
    RandomProducts products = new RandomProducts(random);
    for (int segment = 0; segment < 3; segment++) {
      List<Doc> docs = products.segment(60);
      docs.forEach(doc -> doc.with("price_i", random.nextInt(50)));
      shop.add(docs);
    }
    shop.deleteBlocks("p3", "p70", "p179");
  }

  @Test
  public void childFacetsLiftTheirTags() {
    for (int i = 0; i < 60; i++) {
      Page page = anyPage();
      List<String> tags = someTags();
      Params request =
          page.parameters()
              .add("child.facet.field", "{!ex=" + String.join(",", tags) + "}color_s", "size_s");
      Answer answer = shop.select(request.add("rows", 999));
      assertEquals(
          request.toString(), Set.copyOf(page.hits(shop.catalogue())), Set.copyOf(answer.ids()));
      assertEquals(
          request.toString(),
          counts(page.without(tags), "color_s"),
          Set.copyOf(answer.facet("color_s")));
      assertEquals(request.toString(), counts(page, "size_s"), Set.copyOf(answer.facet("size_s")));
    }
  }

  @Test
  public void solrsOwnFacetsSeeTheFiltersAndLiftTheirTags() {
    for (int i = 0; i < 30; i++) {
      Page page = anyPage();
      List<String> tags = i % 3 == 0 ? List.of("unused") : someTags();
      Params request =
          page.parameters()
              .add("child.facet.field", "size_s")
              .and(ordinaryFacets(String.join(",", tags)));
      Answer actual = shop.select(request);
      Answer expected =
          shop.stock(
              page.without(tags).listingHits(shop.catalogue()).and(ordinaryFacets("unused")));
      for (String part :
          List.of(
              "/facet_counts/facet_fields/k",
              "/facet_counts/facet_queries",
              "/facet_counts/facet_ranges",
              "/facet_counts/facet_pivot",
              "/stats")) {
        assertEquals(request.toString(), expected.at(part), actual.at(part));
      }
      if (expected.at("/facets/count").asInt() > 0) {
        assertEquals(
            request.toString(), expected.at("/facets/brands"), actual.at("/facets/brands"));
      }
    }
  }

  @Test
  public void pagingSortingAndGroupingSeeTheFilters() {
    for (int i = 0; i < 15; i++) {
      Page page = anyPage();
      assertAsStock(page, BY_PRICE.add("start", random.nextInt(9)).add("rows", 5), "/response");
      assertAsStock(
          page,
          BY_PRICE.and(Params.of("group", true, "group.field", "brand_s", "group.ngroups", true)),
          "/grouped");
    }
  }

  @Test
  public void cursorVisitsEachHitOnce() {
    Page page = Page.ALL_PRODUCTS.with(Place.CHILD_FQ, "a", Condition.has("size_s", "M"));
    List<String> visited = new ArrayList<>();
    String mark = "*";
    for (String last = ""; !mark.equals(last); ) {
      Answer answer = shop.select(page.parameters().and(BY_PRICE).add("cursorMark", mark));
      visited.addAll(answer.ids());
      last = mark;
      mark = answer.at("/nextCursorMark").asText();
    }
    assertEquals(
        shop.stock(page.listingHits(shop.catalogue()).and(BY_PRICE).add("rows", 999)).ids(),
        visited);
  }

  private static void assertAsStock(Page page, Params feature, String part) {
    Params request = page.parameters().and(feature);
    Answer expected = shop.stock(page.listingHits(shop.catalogue()).and(feature));
    assertEquals(request.toString(), expected.at(part), shop.select(request).at(part));
  }

  private static Params ordinaryFacets(String tags) {
    String lifted = "{!key=k ex=" + tags + "}";
    return Params.of("facet", true, "stats", true, "rows", 0)
        .add("facet.field", lifted + "brand_s")
        .add("facet.query", lifted + "price_i:[10 TO 30]")
        .add("facet.pivot", lifted + "brand_s,price_i")
        .add("facet.range", lifted + "price_i")
        .and(Params.of("facet.range.start", 0, "facet.range.end", 50, "facet.range.gap", 10))
        .add("stats.field", lifted + "price_i")
        .add(
            "json.facet",
            "{brands:{type:terms,field:brand_s,domain:{excludeTags:'" + tags + "'}}}");
  }

  private static Set<Bucket> counts(Page page, String field) {
    return page.search().count(shop.catalogue(), field).entrySet().stream()
        .filter(entry -> entry.getKey() != null)
        .map(entry -> new Bucket(entry.getKey(), entry.getValue()))
        .collect(Collectors.toSet());
  }

  private Page anyPage() {
    boolean joined = random.nextBoolean();
    Page page = joined ? Page.joining(anySkus()) : Page.ALL_PRODUCTS;
    for (int left = 1 + random.nextInt(4); left > 0; left--) {
      Place place = Place.values()[random.nextInt(joined ? 3 : 2)];
      Condition otherBrands =
          Condition.PRODUCTS.butNot(Condition.has("brand_s", "brand" + random.nextInt(3)));
      page = page.with(place, someTags().get(0), place == Place.FQ ? otherBrands : anySkus());
    }
    return page;
  }

  private Condition anySkus() {
    String field = List.of("size_s", "color_s", "trait_ss").get(random.nextInt(3));
    Condition value = Condition.has(field, new RandomProducts(random).value(field));
    return random.nextInt(3) == 0 ? Condition.SKUS.also(value) : Condition.SKUS.butNot(value);
  }

  private List<String> someTags() {
    List<String> tags = new ArrayList<>(TAGS);
    Collections.shuffle(tags, random);
    return tags.subList(0, 1 + random.nextInt(2));
  }
}
