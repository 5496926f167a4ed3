package lapidary.demo;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Random;
import java.util.function.Consumer;

/** A clothes shop: products with 1 to 17 SKUs each, the same on every run. */
final class GeneratedCatalogue implements Documents {
  private static final String[] COLORS =
      "Black White Navy Grey Red Green Beige Blue Brown Pink Olive Yellow Teal Plum".split(" ");
  private static final String[] SIZES = "M L S XL XS XXL 3XL".split(" ");
  private static final String[] MATERIALS =
      "Cotton Polyester Wool Linen Denim Viscose Leather Silk Cashmere Hemp".split(" ");

  private final int products;

  GeneratedCatalogue(int products) {
    this.products = products;
  }

  @Override
  public void forEach(Consumer<ObjectNode> action) {
    Random random = new Random(1);
    for (int number = 0; number < products; number++) {
      ObjectNode product = JsonNodeFactory.instance.objectNode();
      product.put("id", "p" + number).put("type_s", "product");
      ArrayNode skus = product.putArray(CHILDREN);
      for (int sku = random.nextInt(17); sku >= 0; sku--) {
        skus.addObject()
            .put("id", "p" + number + "-" + sku)
            .put("type_s", "sku")
            .put("color_s", favourEarly(COLORS, random))
            .put("size_s", favourEarly(SIZES, random))
            .put("material_s", favourEarly(MATERIALS, random));
      }
      action.accept(product);
    }
  }

  private static String favourEarly(String[] values, Random random) {
    return values[(int) Math.pow(values.length + 1, random.nextDouble()) - 1];
  }
}
