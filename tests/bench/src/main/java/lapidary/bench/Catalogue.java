package lapidary.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** A million products with a brand and 1 to 17 SKUs each: ten million documents. */
final class Catalogue implements Corpus {
  static final Catalogue INSTANCE = new Catalogue();
  static final String PARENTS = "type:product";

  final Vocabulary brands = new Vocabulary("brand", 5_000);

  private final Map<String, Vocabulary> vocabularies =
      Map.of(
          "color", new Vocabulary("color", 24),
          "size", new Vocabulary("size", 12),
          "material", new Vocabulary("material", 200),
          "seller", new Vocabulary("seller", 50_000),
          "feature", new Vocabulary("feature", 2_000));

  private Catalogue() {}

  Vocabulary vocabulary(String field) {
    return vocabularies.get(field);
  }

  @Override
  public String name() {
    return "catalogue";
  }

  @Override
  public int records(double scale) {
    return (int) Math.round(1_000_000 * scale);
  }

  @Override
  public Map<String, Object> record(int number, Random random) {
    List<Map<String, Object>> skus = new ArrayList<>();
    int count = 1 + random.nextInt(17);
    for (int i = 0; i < count; i++) {
      Map<String, Object> sku = new LinkedHashMap<>();
      sku.put("id", "p" + number + "s" + i);
      sku.put("type", "sku");
      sku.put("pick", Corpus.pick(random));
      for (String field : List.of("color", "size", "material", "seller")) {
        sku.put(field, vocabulary(field).draw(random));
      }
      sku.put("feature", vocabulary("feature").drawDistinct(random, 3));
      skus.add(sku);
    }
    Map<String, Object> product = new LinkedHashMap<>();
    product.put("id", "p" + number);
    product.put("type", "product");
    product.put("brand_t", brands.draw(random));
    product.put(CHILDREN, skus);
    return product;
  }

  @Override
  public String selectableId(int number) {
    return "p" + number + "s0";
  }
}
