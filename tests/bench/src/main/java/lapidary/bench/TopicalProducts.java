package lapidary.bench;

import java.util.List;
import java.util.Map;
import java.util.Random;

/** 400,000 products of the catalogue, with texts, categories, and prices and stock on the SKUs. */
final class TopicalProducts implements Corpus {
  static final TopicalProducts INSTANCE = new TopicalProducts();

  private final Vocabulary categories = new Vocabulary("category", 300);

  private TopicalProducts() {}

  @Override
  public String name() {
    return "topical-products";
  }

  @Override
  public int records(double scale) {
    return (int) Math.round(400_000 * scale);
  }

  @Override
  @SuppressWarnings("unchecked") // The catalogue lists its SKUs as maps.
  public Map<String, Object> record(int number, Random random) {
    Map<String, Object> product = Catalogue.INSTANCE.record(number, random);
    Topics.INSTANCE.describe(product, random);
    product.put("brand_s", product.remove("brand_t"));
    product.put("category_s", categories.draw(random));
    for (Map<String, Object> sku : (List<Map<String, Object>>) product.get(CHILDREN)) {
      sku.put("price", Math.round(100 * StrictMath.exp(3 + random.nextGaussian())) / 100.0);
      sku.put("stocked_b", random.nextInt(5) > 0);
    }
    return product;
  }

  @Override
  public String selectableId(int number) {
    return Catalogue.INSTANCE.selectableId(number);
  }
}
