package lapidary.frontends;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lapidary.dropin.Dice;
import lapidary.dropin.Field;
import lapidary.harness.ConfigSet;
import lapidary.model.FieldKind;

/** An untidy store: its schema, its handlers and its seeded documents. */
public final class Store {
  static final String PRODUCTS = "type_s:product";
  static final String SECRET = "secret";
  static final List<String> WORDS =
      List.of("trail", "shoe", "road", "boot", "winter", "light", "wool", "shirt");

  /** Fields with few values, for filters and pivots. */
  static final List<Field> COMMON =
      List.of(
          new Field("color_s", true, List.of("red", "Red", "blue", "a,b", "it's", "x y", "grün")),
          new Field("format", true, numbered("f", 12)),
          new Field("keyword", true, List.of("open access", "Open Access", "Ünï", "a:b", "x")),
          new Field("size_i", false, numbered("", 40)),
          new Field("year", false, numbered("19", 60)));

  /** Thousands of terms, and hundreds of them in some documents. */
  private static final List<Field> LARGE =
      List.of(
          new Field("topics", true, numbered("t", 4000)),
          new Field("words", true, numbered("w", 6000)),
          new Field("tag_ss", true, numbered("g", 3000)),
          new Field("codes", false, numbered("", 3000)));

  private static final List<Field> OTHERS =
      List.of(
          new Field("trail", true, List.of("a/b/c", "a/b", "a/d", "e", "e/f/g/h", "/x")),
          new Field("title", true, List.of("The Road", "the road", "A Trail, Revisited", "Zebra")),
          new Field("sealed", true, numbered("s", 5)),
          new Field("span", false, List.of("[2000 TO 2010]", "2005-03", "[* TO 1999]")),
          new Field(
              "uuid",
              true,
              List.of(
                  "00000000-0000-4000-8000-000000000001", "ffffffff-0000-4000-8000-00000000000f")));

  private static final Set<String> MULTI_VALUED =
      Set.of("keyword", "trail", "topics", "tag_ss", "codes", "words");
  private static final List<FieldKind> KINDS = FieldKind.all();

  private final Dice dice;
  private int nextProduct;

  public Store(Dice dice) {
    this.dice = dice;
  }

  /** Adds the schema and the handlers to a config with or without the plugin's lines. */
  public static ConfigSet furnish(ConfigSet config) {
    return config
        .withoutMerges()
        .withSchema(resource("schema.xml"))
        .withSchema(KINDS.stream().map(FieldKind::schema).collect(Collectors.joining()))
        .withFile("enums.xml", FieldKind.ENUMS)
        .withElevatorAndSpellcheck("name_t")
        .withSolrconfig(resource("handlers.xml"));
  }

  static List<Field> allFields() {
    List<Field> all = KINDS.stream().map(Field::of).collect(Collectors.toList());
    for (int weight = 0; weight < 6; weight++) {
      all.addAll(LARGE);
      all.addAll(OTHERS);
    }
    return all;
  }

  /**
   * Products with up to four SKUs. One in five is secret, with its SKUs, and has a value that says
   * so.
   */
  public List<Map<String, Object>> products(int count) {
    List<FieldKind> kinds = new ArrayList<>(KINDS);
    kinds.removeIf(kind -> dice.oneIn(5));
    List<Map<String, Object>> products = new ArrayList<>();
    for (int left = count; left > 0; left--) {
      int number = nextProduct++;
      boolean isSecret = number % 5 == 3;
      String id = (isSecret ? SECRET : "p") + number;
      Map<String, Object> product = document(id, "product", isSecret, kinds);
      product.put("work_s", "k" + number / 3);
      product.put("v", List.of(number * 37 % 1009, number * number % 997 + number / 1000.0));
      List<Object> skus = new ArrayList<>();
      for (int sku = dice.below(5); sku > 0; sku--) {
        skus.add(document(id + "-" + sku, "sku", isSecret, kinds));
      }
      product.put("_childDocuments_", skus);
      products.add(product);
    }
    return products;
  }

  private Map<String, Object> document(
      String id, String type, boolean isSecret, List<FieldKind> kinds) {
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("id", id);
    document.put("type_s", type);
    document.put("acl_s", isSecret ? SECRET : "public");
    document.put("rank_l", id.hashCode());
    document.put(
        "name_t",
        Stream.generate(() -> dice.among(WORDS))
            .limit(1 + dice.below(4))
            .collect(Collectors.joining(" ")));
    Stream.concat(COMMON.stream(), OTHERS.stream())
        .forEach(field -> fill(document, field, MULTI_VALUED.contains(field.name) ? 3 : 1));
    LARGE.forEach(field -> fill(document, field, dice.oneIn(12) ? 400 : 8));
    kinds.forEach(kind -> fill(document, Field.of(kind), kind.name().contains("Many") ? 3 : 1));
    if (isSecret && dice.oneIn(2)) {
      document.put("color_s", SECRET);
      document.put("trail", "a/" + SECRET);
    }
    return document;
  }

  private void fill(Map<String, Object> document, Field field, int most) {
    List<String> values = new ArrayList<>();
    for (int left = dice.oneIn(6) ? 0 : 1 + dice.below(most); left > 0; left--) {
      int size = field.values.size();
      values.add(field.values.get(dice.oneIn(4) ? dice.below(size) : dice.skewedBelow(size)));
    }
    if (!values.isEmpty()) {
      document.put(
          field.name,
          field.name.equals("words")
              ? String.join(" ", values)
              : most > 1 ? values : values.get(0));
    }
  }

  private static List<String> numbered(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).collect(Collectors.toList());
  }

  private static String resource(String name) {
    try (InputStream in = Store.class.getResourceAsStream(name + ".part")) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
