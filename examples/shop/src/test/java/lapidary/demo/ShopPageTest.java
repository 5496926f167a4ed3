package lapidary.demo;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import lapidary.harness.Core;
import lapidary.harness.Patience;
import lapidary.harness.SharedSolr;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** The shop page in a real browser. With -Ptests.browser=required, a missing one is a failure. */
public class ShopPageTest {
  private static final List<String> AWKWARD =
      List.of(
          "<img src=x onerror=\"document.title='run'\">",
          "it's 5\" wide",
          "red,green",
          "red",
          "{!lucene}*:*",
          "${rows} $words",
          " a\\b & c=d+e%20} ",
          "__proto__",
          "größe 靴");

  /** As WebDriver writes that key. */
  private static final String PAGE_UP = "\uE00E";

  @Rule public final TemporaryFolder profile = new TemporaryFolder();

  private Browser browser;

  @Before
  public void needsABrowser() {
    String cure = "needs chromium and chromedriver on the PATH";
    if ("required".equals(System.getProperty("tests.browser"))) {
      assertTrue(cure, Browser.isInstalled());
    }
    assumeTrue(cure, Browser.isInstalled());
  }

  @Test
  public void aCountIsTheNumberOfHitsAfterTicking() throws IOException {
    Documents catalogue = new GeneratedCatalogue(400);
    List<JsonNode> boots = new ArrayList<>();
    catalogue.forEach(boots::add);
    boots.removeIf(product -> !product.get("name_t").asText().contains("Boot"));
    Predicate<JsonNode> red = has("color_s", "Red");
    Predicate<JsonNode> sized = has("size_i", "41");
    Predicate<JsonNode> priced = sku -> (int) sku.get("price_d").asDouble() / 50 == 1;
    visit(
        catalogue,
        () -> {
          assertFound(400);
          search("boot");
          assertFound(boots.size());
          tickAndExpect("color_s", "Red", withSku(boots, red));
          tickAndExpect("size_i", "41", withSku(boots, red.and(sized)));
          tickAndExpect("price_d", "50", withSku(boots, red.and(sized).and(priced)));

          Predicate<JsonNode> black = has("color_s", "Black");
          assertEquals(withSku(boots, black.and(sized).and(priced)), count("color_s", "Black"));
          tick("color_s", "Black");
          Predicate<JsonNode> all = red.or(black).and(sized).and(priced);
          assertFound(withSku(boots, all));
          boots.removeIf(has("brand_s", "Agate").negate());
          tickAndExpect("brand_s", "Agate", withSku(boots, all));

          assertTrue(text("#lapidary pre").contains("child.fq="));
          Patience.await("the times", () -> text("#method").startsWith("Medians of 5 repeats"));
          assertTrue(text("#stock output").matches("[\\d.]+ ms"));
          search(" nowhere");
          assertFound(0);
          browser.click(browser.run("return document.querySelector('#clear')"));
          assertFound(400);
        });
  }

  @Test
  public void drillsDownTheCategoriesAndBackUp() throws IOException {
    Documents catalogue = new GeneratedCatalogue(200);
    List<JsonNode> products = new ArrayList<>();
    catalogue.forEach(products::add);
    ToLongFunction<String> redIn =
        path ->
            withSku(
                products.stream()
                    .filter(p -> (p.get("category_s").asText() + "/").startsWith(path + "/"))
                    .collect(Collectors.toList()),
                has("color_s", "Red"));
    String boxes = "return document.getElementsByName('tick.category_s').length";
    visit(
        catalogue,
        () -> {
          assertFound(200);
          assertEquals(3, browser.run(boxes).asInt());
          tickAndExpect("color_s", "Red", withSku(products, has("color_s", "Red")));
          for (String path : List.of("Outdoor", "Sport", "Sport/Sneaker", "Sport/Sneaker/City")) {
            tickAndExpect("category_s", path, redIn.applyAsLong(path));
          }
          assertEquals("City", text(".tree input:checked + .value"));
          tick("category_s", "Sport/Sneaker/City");
          assertFound(redIn.applyAsLong("Sport/Sneaker"));
          tick("category_s", "Sport/Sneaker");
          assertFound(redIn.applyAsLong("Sport"));
          assertEquals(5, browser.run(boxes).asInt());
        });
  }

  @Test
  public void valuesStayText() throws IOException {
    Documents products =
        action -> {
          for (int i = 0; i < AWKWARD.size(); i++) {
            String value = AWKWARD.get(i);
            ObjectNode product = JsonNodeFactory.instance.objectNode();
            product.put("id", "p" + i).put("name_s", value).put("brand_s", value);
            product.put("category_s", value + "/below");
            product.putArray(Documents.CHILDREN).addObject().put("id", "c" + i).put("tag_s", value);
            action.accept(product);
          }
        };
    visit(
        products,
        () -> {
          assertFound(AWKWARD.size());
          for (String value : AWKWARD) {
            for (String field : List.of("tag_s", "brand_s")) {
              tickAndExpect(field, value, 1);
              assertEquals(value, text("#hits h3"));
              assertEquals(value, text("input:checked + .value"));
              assertEquals(0, browser.run("return document.images.length").asInt());
              tick(field, value);
              assertFound(AWKWARD.size());
            }
          }
          for (String value : AWKWARD) {
            tickAndExpect("category_s", value.strip().replace("\\", "\\\\"), 1);
            assertEquals(value.strip(), text("input:checked + .value"));
          }
          browser.click(browser.run("return document.querySelector('#clear')"));
          search("{!lucene}*:*");
          assertFound(1);
          assertEquals("Lapidary shop", text("title"));
        });
  }

  @Test
  public void slidesThePriceAndSearchesALongFacetOfNestedSkus() throws IOException {
    List<JsonNode> products = catalogueWithSellers();
    visit(
        action -> products.forEach(product -> action.accept(product.deepCopy())),
        () -> slideAndSearch(products));
  }

  @Test
  public void doesTheSameForFlatVariants() throws IOException {
    List<JsonNode> products = catalogueWithSellers();
    Documents variants =
        action ->
            products.forEach(
                product ->
                    product
                        .get(Documents.CHILDREN)
                        .forEach(
                            sku ->
                                action.accept(
                                    ((ObjectNode) sku.deepCopy())
                                        .set("product_s", product.get("id")))));
    visit(new Inventory(variants, null, "product_s"), () -> slideAndSearch(products));
  }

  private static List<JsonNode> catalogueWithSellers() {
    List<JsonNode> products = new ArrayList<>();
    new GeneratedCatalogue(150).forEach(products::add);
    for (JsonNode product : products) {
      product
          .get(Documents.CHILDREN)
          .forEach(
              sku ->
                  ((ObjectNode) sku)
                      .put("seller_s", "Seller " + Math.floorMod(sku.get("id").hashCode(), 40)));
    }
    return products;
  }

  private void slideAndSearch(List<JsonNode> products) {
    assertFound(products.size());
    for (String key : List.of("E", "R", " ", "3")) {
      browser.type(input("find.seller_s"), key);
    }
    assertFound(products.size());
    assertEquals(
        11, browser.run("return document.getElementsByName('tick.seller_s').length").asInt());
    Predicate<JsonNode> sold = has("seller_s", "Seller 37");
    tickAndExpect("seller_s", "Seller 37", withSku(products, sold));
    DoubleSummaryStatistics prices = new DoubleSummaryStatistics();
    products.forEach(
        product ->
            product
                .get(Documents.CHILDREN)
                .forEach(
                    sku ->
                        Optional.of(sku)
                            .filter(sold)
                            .ifPresent(own -> prices.accept(own.get("price_d").asDouble()))));
    int low = (int) Math.floor(prices.getMin());
    int high = (int) Math.ceil(prices.getMax());
    assertEquals(low + " to " + high, text(".slider output"));

    // Each press moves a handle by a tenth of its way.
    browser.type(input("Lowest.price_d"), PAGE_UP);
    int from = browser.run("return Number(arguments[0].value)", input("Lowest.price_d")).asInt();
    long dearer = withSku(products, sold.and(sku -> sku.get("price_d").asDouble() >= from));
    assertTrue(from + " leaves " + dearer, dearer > 0 && dearer < withSku(products, sold));
    assertFound(dearer);
    assertEquals(from + " to " + high, text(".slider output"));
    Predicate<JsonNode> cheap = sku -> sku.get("price_d").asDouble() < 50;
    tickAndExpect("price_d", "0", withSku(products, sold.and(cheap)));
  }

  /** Waits for the page, which draws its inputs anew with each answer. */
  private JsonNode input(String name) {
    awaitAnswer();
    return browser.run("return document.getElementsByName(arguments[0])[0]", name);
  }

  private void visit(Documents documents, Runnable steps) throws IOException {
    visit(new Inventory(documents, null, null), steps);
  }

  private void visit(Inventory inventory, Runnable steps) throws IOException {
    Shop shop = new Shop(inventory, null);
    try (Core core = SharedSolr.newCore(shop.config());
        ShopServer server = new ShopServer(0);
        Browser opened = new Browser(profile.getRoot().toPath())) {
      shop.index(core);
      server.open(shop, core);
      browser = opened;
      browser.open(server.url());
      steps.run();
    }
  }

  private static Predicate<JsonNode> has(String field, String value) {
    return document -> document.get(field).asText().equals(value);
  }

  private static long withSku(List<JsonNode> products, Predicate<JsonNode> test) {
    return products.stream()
        .map(product -> product.get(Documents.CHILDREN).spliterator())
        .filter(skus -> StreamSupport.stream(skus, false).anyMatch(test))
        .count();
  }

  private void search(String words) {
    browser.type(browser.run("return document.querySelector('#words')"), words);
  }

  private void tickAndExpect(String field, String value, long products) {
    assertEquals(field + "=" + value, products, count(field, value));
    tick(field, value);
    assertFound(products);
  }

  private void tick(String field, String value) {
    browser.click(box(field, value));
  }

  private long count(String field, String value) {
    String script = "return arguments[0].parentNode.querySelector('.count').textContent";
    return Long.parseLong(browser.run(script, box(field, value)).asText());
  }

  private JsonNode box(String field, String value) {
    String script =
        "return [...document.getElementsByName(arguments[0])].find(b => b.value === arguments[1])";
    JsonNode box = browser.run(script, "tick." + field, value);
    assertTrue("no box for " + field + "=" + value, box.isObject());
    return box;
  }

  private void awaitAnswer() {
    browser.run(
        "return new Promise(function wait(done) {"
            + " document.body.ariaBusy === 'false' ? done() : setTimeout(wait, 5, done) })");
  }

  private void assertFound(long products) {
    awaitAnswer();
    assertEquals("", text("#error"));
    assertEquals(products + (products == 1 ? " product" : " products"), text("#found"));
    assertEquals("Stock Solr gives the same hits and counts.", text("#verdict"));
  }

  private String text(String selector) {
    return browser
        .run("return document.querySelector(arguments[0]).textContent", selector)
        .asText();
  }
}
