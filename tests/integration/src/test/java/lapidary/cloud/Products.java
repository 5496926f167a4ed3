package lapidary.cloud;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import lapidary.dropin.Dice;

/** Random products with SKUs. Their numbers are quarters, so sums are the same in any order. */
public final class Products {
  /** Values that a careless encoding of shard requests would change. */
  static final List<String> AWKWARD =
      List.of(
          "a,b",
          "back\\slash",
          "end\\",
          "it's",
          "say \"x\"",
          "{!v=$q}",
          "$q",
          " pad ",
          "a&b=c%2C+",
          "~",
          "^",
          "红色",
          "\uD83D\uDC8E",
          "\uFFFD",
          "line\nbreak",
          "nul\0");

  private final Dice dice;
  private int next;

  public Products(Dice dice) {
    this.dice = dice;
  }

  /** Each {@code taste} has favourite values of its own, so shards disagree about the top. */
  public List<Object> make(int count, int taste) {
    List<Object> products = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Map<String, Object> product = document("product", taste);
      List<Object> skus = new ArrayList<>();
      for (int left = dice.below(4); left > 0; left--) {
        skus.add(document("sku", taste));
      }
      product.put("_childDocuments_", skus);
      products.add(product);
    }
    return products;
  }

  private Map<String, Object> document(String type, int taste) {
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("color_s", "c" + pick(6, taste));
    document.put("word_s", "w" + pick(60, taste));
    document.put("odd_s", AWKWARD.get(pick(AWKWARD.size(), taste)));
    document.put("tag_ss", List.of("t" + pick(25, taste), "t" + pick(25, 0)));
    document.put("size_i", pick(30, taste) - 5);
    document.put("price_d", pick(200, taste) / 4.0);
    document.put("sale_b", dice.oneIn(3));
    document.put("day_dt", "2024-01-" + (10 + pick(15, taste)) + "T00:00:00Z");
    document.put("path_ss", List.of(path(taste), path(0)));
    document.keySet().removeIf(field -> dice.oneIn(7));
    document.put("id", "d" + next++);
    document.put("type_s", type);
    return document;
  }

  private String path(int taste) {
    StringJoiner path = new StringJoiner("/");
    for (int left = 1 + dice.below(3); left > 0; left--) {
      path.add("n" + pick(7, taste));
    }
    return path.toString();
  }

  private int pick(int values, int taste) {
    return (dice.skewedBelow(values) + (dice.oneIn(3) ? 0 : taste * 5)) % values;
  }
}
