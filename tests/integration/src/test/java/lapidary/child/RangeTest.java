package lapidary.child;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import lapidary.harness.Params;
import lapidary.model.Doc;
import lapidary.model.Search;
import lapidary.testing.Answer;
import lapidary.testing.Shop;
import org.junit.BeforeClass;
import org.junit.Test;

/** {@code child.facet.range}. Products of the brand "single" have one SKU, so Solr counts alike. */
public class RangeTest {
  private static final List<String> NUMBERS = List.of("n_i", "n_ls", "n_f", "n_ds");
  private static final Params SEARCH = Search.ALL_SKUS.parameters().add("rows", 0);
  private static Shop shop;

  private final Random random = new Random(Long.getLong("tests.seed", 1));

  @BeforeClass
  public static void index() {
    shop = Shop.withoutMerges();
    Random random = new Random(Long.getLong("tests.seed", 1));
    for (int segment = 0; segment < 2; segment++) {
      List<Doc> products = new ArrayList<>();
      for (int i = 0; i < 60; i++) {
        String brand = i % 2 == 0 ? "single" : "many";
        Doc product = Doc.product(segment + "p" + i).with("brand_s", brand);
        for (int left = i % 2 == 0 ? 1 : random.nextInt(7); left > 0; left--) {
          Doc sku = Doc.sku(product.id() + "-" + left).with("of_s", brand);
          for (String field : NUMBERS) {
            int size = field.endsWith("s") ? random.nextInt(4) : Math.min(1, random.nextInt(6));
            sku.with(field, random.ints(size, -20, 20).boxed().toArray());
          }
          product.withChild(sku.with("n_dt", day(random.nextInt(40) - 20)));
        }
        products.add(product);
      }
      shop.add(products);
    }
  }

  @Test
  public void productCountsOncePerRange() {
    for (String field : List.of("n_i", "n_ls", "n_f", "n_ds", "n_dt")) {
      Map<Long, Integer> counts =
          Search.ALL_SKUS.count(
              shop.catalogue(),
              sku ->
                  sku.labels(field).stream()
                      .map(label -> Math.floorDiv(number(label) + 25, 10L))
                      .collect(Collectors.toList()));
      Params request = SEARCH.and(range("child.", field, -25, 35, 10));
      JsonNode flat = shop.select(request).at("/facet_counts/facet_ranges/" + field + "/counts");
      assertEquals(12, flat.size());
      for (int i = 0; i < 6; i++) {
        assertEquals(field, i * 10 - 25, number(flat.get(2 * i).asText()));
        assertEquals(field, (int) counts.getOrDefault((long) i, 0), flat.get(2 * i + 1).asInt());
      }
    }
  }

  @Test
  public void layoutIsThatOfFacetRange() {
    for (int i = 0; i < 60; i++) {
      String field = i % 5 == 4 ? "n_dt" : NUMBERS.get(i % 5);
      int start = random.nextInt(20) - 22;
      Params stock =
          range("", field, start, start + random.nextInt(40), 1 + random.nextInt(12))
              .add("facet.range.hardend", random.nextBoolean());
      for (int left = random.nextInt(3); left > 0; left--) {
        stock =
            stock
                .add("facet.range.include", pick("lower", "upper", "edge", "outer", "all"))
                .add("facet.range.other", pick("before", "after", "between", "all", "none"));
      }
      String prefix = pick("child.", "f." + field + ".child.");
      Params ours = SEARCH.add("fq", "brand_s:single");
      for (Map.Entry<String, String> entry : stock.entries()) {
        ours =
            ours.add(
                (entry.getKey().equals("facet.range") ? "child." : prefix) + entry.getKey(),
                entry.getValue());
      }
      assertEquals(
          ours.toString(),
          ranges(shop.stock(stock.add("q", "of_s:single").add("facet", true))),
          ranges(shop.select(ours)));
    }
  }

  @Test
  public void localParametersSetOptionsKeyAndExclusions() {
    String facet =
        "{!key=price ex=p facet.range.start=-1 facet.range.end=1.5 facet.range.gap=0.3"
            + " facet.range.other=all}n_f";
    Params stock = Params.of("q", "of_s:single", "facet", true, "facet.range", facet);
    Params ours =
        SEARCH.add("child.fq", "of_s:single", "{!tag=p}n_f:0").add("child.facet.range", facet);
    assertEquals(ranges(shop.stock(stock)), ranges(shop.select(ours)));
  }

  @Test
  public void badValuesAreRefused() {
    Params good = SEARCH.and(range("child.", "n_i", 0, 10, 5));
    for (String option : List.of("start", "end", "gap", "hardend", "include", "other")) {
      shop.assertRefuses(good.set("child.facet.range." + option, "plenty"), "plenty");
    }
    for (String option : List.of("start", "end", "gap")) {
      shop.assertRefuses(good.set("child.facet.range." + option), "child.facet.range." + option);
    }
    shop.assertRefuses(good.set("child.facet.range.gap", 0), "gap");
    shop.assertRefuses(good.set("child.facet.range.gap", -5), "gap");
    shop.assertRefuses(good.set("child.facet.range.end", -5), "end");
    shop.assertRefuses(good.set("child.facet.range", "brand_s"), "brand_s");
  }

  @Test(timeout = 30_000)
  public void tinyGapIsRefused() {
    shop.assertRefuses(
        SEARCH.and(range("child.", "n_ds", 0, 1000, 1)).set("child.facet.range.gap", "1e-9"),
        "maxBuckets");
    shop.assertRefuses(
        SEARCH.and(range("child.", "n_dt", 0, 1000, 1)).set("child.facet.range.gap", "+1MILLI"),
        "maxBuckets");
  }

  private static Params range(String prefix, String field, int start, int end, int gap) {
    boolean date = field.endsWith("_dt");
    return Params.of(prefix + "facet.range", field)
        .add(prefix + "facet.range.start", date ? day(start) : start)
        .add(prefix + "facet.range.end", date ? day(end) : end)
        .add(prefix + "facet.range.gap", date ? "+" + gap + "DAYS" : gap);
  }

  /** As text, so that the order of keys is compared too. */
  private static String ranges(Answer answer) {
    return answer.at("/facet_counts/facet_ranges").toString();
  }

  private static String day(int sinceEpoch) {
    return LocalDate.ofEpochDay(sinceEpoch) + "T00:00:00Z";
  }

  private static long number(String label) {
    return label.endsWith("Z")
        ? LocalDate.parse(label.substring(0, 10)).toEpochDay()
        : (long) Double.parseDouble(label);
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
