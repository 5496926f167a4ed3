package lapidary.operations;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import lapidary.cloud.Products;

/** A product or a SKU, with fields large enough to strain a budget of a few megabytes. */
final class Item {
  private static final String CHILDREN = "_childDocuments_";

  final Map<String, Object> fields = new LinkedHashMap<>();
  final List<Item> skus = new ArrayList<>();

  private Item(Map<?, ?> document, Random random) {
    document.forEach((field, value) -> fields.put((String) field, value));
    if (fields.containsKey(CHILDREN)) {
      ((List<?>) fields.get(CHILDREN)).forEach(sku -> skus.add(new Item((Map<?, ?>) sku, random)));
      fields.put(CHILDREN, skus.stream().map(sku -> sku.fields).collect(Collectors.toList()));
    }
    if (random.nextInt(4) > 0) {
      fields.put("word_s", noise(random));
      List<String> paths = new ArrayList<>(labels("path_ss"));
      paths.add("n" + random.nextInt(7) + "/n" + random.nextInt(7) + "/" + noise(random));
      fields.put("path_ss", paths);
    }
    if (random.nextInt(9) > 0) {
      fields.put("shelves_ss", shelves(random));
    }
    fields.put("serials", random.longs(12).boxed().collect(Collectors.toList()));
    fields.put("flags", List.of(0, 1, 2, 3, 4, 5, 6, 7));
  }

  static List<Item> products(Products source, int count, int taste) {
    Random random = new Random(taste);
    return source.make(count, taste).stream()
        .map(product -> new Item((Map<?, ?>) product, random))
        .collect(Collectors.toList());
  }

  static List<Object> documents(List<Item> items) {
    return items.stream().map(item -> item.fields).collect(Collectors.toList());
  }

  String id() {
    return (String) fields.get("id");
  }

  List<String> labels(String field) {
    Object value = fields.getOrDefault(field, List.of());
    return (value instanceof List ? (List<?>) value : List.of(value))
        .stream().map(String::valueOf).collect(Collectors.toList());
  }

  /**
   * Many paths of a few hundred, some of them five deep: a large column with a small vocabulary.
   */
  private static List<String> shelves(Random random) {
    return random
        .ints(random.nextInt(100), 0, 400)
        .mapToObj(n -> "a" + n % 20 + "/b" + n / 20 + (n % 3 == 0 ? "/c/d/e" + n % 2 : ""))
        .distinct()
        .collect(Collectors.toList());
  }

  /** Text that no other document has, and that a dictionary cannot share or shorten. */
  private static String noise(Random random) {
    return random
        .ints(120, 'a', 'z' + 1)
        .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
        .toString();
  }
}
