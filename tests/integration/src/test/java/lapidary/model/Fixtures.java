package lapidary.model;

import java.util.ArrayList;
import java.util.List;

/** Small catalogues whose answers can be worked out by eye. */
public final class Fixtures {
  private Fixtures() {}

  /**
   * P1 of brand A has Red/S, Red/M and Blue/M; P2 of brand B has Blue/S; P3 of brand A has none.
   */
  public static List<Doc> threeProducts() {
    return List.of(
        product("P1", "Red/S", "Red/M", "Blue/M").with("brand_s", "A"),
        product("P2", "Blue/S").with("brand_s", "B"),
        product("P3").with("brand_s", "A"));
  }

  /** Three coats: C1 has Grey at 80 and Tan at 15, C2 Grey at 40, and C3 Pink at 9. */
  public static List<Doc> threeCoats() {
    return List.of(coat("C1", "Grey/80", "Tan/15"), coat("C2", "Grey/40"), coat("C3", "Pink/9"));
  }

  private static Doc coat(String id, String... skus) {
    Doc coat = Doc.product(id).with("name_t", "coat");
    for (String sku : skus) {
      String[] parts = sku.split("/");
      coat.withChild(
          Doc.sku(id + "-" + parts[0])
              .with("color_s", parts[0])
              .with("price_d", Double.valueOf(parts[1]))
              .with("code_t", "wool" + (parts[0].equals("Tan") ? " suede" : "")));
    }
    return coat;
  }

  /** A product with a SKU for each "colour/size". The SKUs of P are P-0, P-1 and so on. */
  public static Doc product(String id, String... skus) {
    Doc product = Doc.product(id);
    for (int i = 0; i < skus.length; i++) {
      String[] parts = skus[i].split("/");
      product.withChild(Doc.sku(id + "-" + i).with("color_s", parts[0]).with("size_s", parts[1]));
    }
    return product;
  }

  /** Buckets from text such as "Blue 2, Red 1, (missing) 0". */
  public static List<Bucket> buckets(String text) {
    List<Bucket> buckets = new ArrayList<>();
    for (String bucket : text.isEmpty() ? new String[0] : text.split(", ")) {
      int space = bucket.lastIndexOf(' ');
      String label = bucket.substring(0, space);
      int count = Integer.parseInt(bucket.substring(space + 1));
      buckets.add(new Bucket(label.equals("(missing)") ? null : label, count));
    }
    return buckets;
  }
}
