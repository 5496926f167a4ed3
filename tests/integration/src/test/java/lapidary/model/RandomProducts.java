package lapidary.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Seeded products whose shapes and values reach the corners of block counting. */
public final class RandomProducts {
  /**
   * The SKU fields: few and many values, single- and multi-valued, and one that is often absent.
   */
  public static final List<String> FIELDS =
      List.of("size_s", "color_s", "code_s", "trait_ss", "tag_ss", "rare_s");

  /** The product field. */
  public static final String BRAND = "brand_s";

  private static final List<String> SIZES = List.of("S", "M", "L", "XL");

  // The last two sort one way as UTF-8 and the other way as UTF-16.
  private static final List<String> WORDS =
      List.of(
          "Red",
          "red",
          "Dark Red",
          "Blue",
          "blue,green",
          "Black",
          "Grün",
          "GRÜN",
          "écru",
          "红色",
          "12\" wide",
          "it's",
          "a\\b",
          "<b>&",
          "{!x}",
          "Ｒed",
          "🎨");

  private final Random random;
  private int nextProduct;
  private int nextSku;

  /** Draws from the given source alone. */
  public RandomProducts(Random random) {
    this.random = random;
  }

  /** New products for one segment. Some fields may be absent from all of them. */
  public List<Doc> segment(int size) {
    List<String> fields = new ArrayList<>(FIELDS);
    if (random.nextInt(3) > 0) {
      fields.remove("rare_s");
    }
    if (random.nextInt(3) == 0) {
      fields.remove(random.nextInt(fields.size()));
    }
    List<Doc> products = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      products.add(product("p" + nextProduct++, fields));
    }
    return products;
  }

  /** A new version of a product. */
  public Doc product(String id) {
    return product(id, FIELDS);
  }

  private Doc product(String id, List<String> fields) {
    Doc product = Doc.product(id).with(BRAND, value(BRAND));
    if (random.nextInt(4) == 0) {
      fill(product, fields);
    }
    for (int left = blockLength(); left > 0; left--) {
      Doc sku = sku(fields);
      product.withChild(random.nextInt(30) == 0 ? sku.withChild(sku(fields)) : sku);
    }
    return product;
  }

  /** A SKU of no product. */
  public Doc sku() {
    return sku(FIELDS);
  }

  private Doc sku(List<String> fields) {
    return fill(Doc.sku("s" + nextSku++), fields);
  }

  /** A value that the field may hold. */
  public String value(String field) {
    switch (field) {
      case BRAND:
        return "brand" + skewed(12);
      case "size_s":
        return SIZES.get(random.nextInt(SIZES.size()));
      case "code_s":
      case "tag_ss":
        return WORDS.get(skewed(WORDS.size())) + skewed(200);
      default:
        return WORDS.get(skewed(WORDS.size()));
    }
  }

  /** Mostly short; some empty, some near one 64-bit word, some over several. */
  private int blockLength() {
    int kind = random.nextInt(60);
    if (kind == 0) {
      return 128 + random.nextInt(100);
    }
    if (kind == 1) {
      return 62 + random.nextInt(4);
    }
    return random.nextInt(7);
  }

  private Doc fill(Doc doc, List<String> fields) {
    for (String field : fields) {
      int size = field.endsWith("_ss") ? random.nextInt(4) : Math.min(1, random.nextInt(8));
      doc.with(field, Stream.generate(() -> value(field)).limit(size).toArray());
    }
    return doc;
  }

  private int skewed(int bound) {
    return random.nextInt(1 + random.nextInt(bound));
  }
}
