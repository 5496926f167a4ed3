package lapidary.tree;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.model.Doc;

/** Seeded products whose paths are awkward to split, and are read with several separators. */
public final class RandomPaths {
  static final String WEIGHT = "weight_i";
  static final String GROUP = "group_s";
  static final List<String> GROUPS = List.of("g", "h", "i");
  static final List<String> SEPARATORS = List.of("/", "/", "::", " > ", "→");

  /** The last two sort one way as UTF-8 and the other way as Java's strings. */
  private static final List<String> LABELS =
      List.of("a", "b", "ab", "a b", " a ", "", "a\\/b", "a\\\\", "a\\b", "a: ", "\\::", "Ｚ", "😀");

  private final Random random;
  private int products;

  /** Draws from this source alone. */
  public RandomPaths(Random random) {
    this.random = random;
  }

  /** Products with new ids. */
  public List<Doc> products(int count) {
    return Stream.generate(() -> product("p" + products++))
        .limit(count)
        .collect(Collectors.toList());
  }

  /** A product with {@code path_s} and {@code path_ss} on itself and on its SKUs. */
  public Doc product(String id) {
    Doc product = filled(Doc.product(id));
    for (int sku = random.nextInt(4); sku > 0; sku--) {
      product.withChild(filled(Doc.sku(id + "-" + sku)));
    }
    return product;
  }

  /** A path of up to so many labels, in no tidy form. */
  public String path(String separator, int mostLabels) {
    return Stream.generate(() -> LABELS.get(random.nextInt(1 + random.nextInt(LABELS.size()))))
        .limit(1 + random.nextInt(mostLabels))
        .collect(Collectors.joining(separator, "", random.nextInt(20) == 0 ? "\\" : ""));
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private Doc filled(Doc doc) {
    return doc.with("path_s", paths(Math.min(1, random.nextInt(6))))
        .with("path_ss", paths(random.nextInt(4)))
        .with(GROUP, oneOf(GROUPS))
        .with(WEIGHT, random.nextInt(10));
  }

  private Object[] paths(int count) {
    return Stream.generate(() -> path(oneOf(SEPARATORS), 4)).limit(count).toArray();
  }
}
