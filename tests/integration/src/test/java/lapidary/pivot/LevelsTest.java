package lapidary.pivot;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.dropin.Dice;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.Test;

/** Range and function levels, and child pivots, against a count of the documents in memory. */
public class LevelsTest {
  private static final Params LEVELS =
      Params.of(
          "band",
          "{!range start=0 end=30 gap=10}n_i",
          "half",
          "{!func}if(exists(m_i),floor(div(m_i,2)),m_i)");

  private final Dice dice = new Dice();

  /** A document's values, and the product that is counted for it. */
  private static final class Row {
    final int product;
    final Map<String, Object> fields;

    Row(int product, Map<String, Object> fields) {
      this.product = product;
      this.fields = fields;
    }

    /** Each level's values are numbers, which spares the model an order per type. */
    Stream<Integer> values(String level) {
      Object value = fields.get(Map.of("$band", "n_i", "$half", "m_i").getOrDefault(level, level));
      Stream<Integer> values =
          (value instanceof List ? ((List<?>) value).stream() : Stream.ofNullable(value))
              .map(Integer.class::cast);
      if (level.equals("$band")) {
        return values.filter(n -> n >= 0 && n < 30).map(n -> n / 10 * 10);
      }
      return level.equals("$half") ? values.map(n -> Math.floorDiv(n, 2)) : values.distinct();
    }
  }

  @Test
  public void randomPivotsEqualTheModel() {
    List<Row> products = new ArrayList<>();
    List<Row> skus = new ArrayList<>();
    try (Core core = SharedSolr.newCore(ConfigSet.demo().withoutMerges())) {
      for (int segment = 0; segment < 3; segment++) {
        List<Object> batch = new ArrayList<>();
        for (int i = 0; i < 50; i++) {
          int number = products.size();
          List<Object> children = new ArrayList<>();
          for (int left = dice.below(5); left > 0; left--) {
            children.add(row(skus, number, "sku"));
          }
          Map<String, Object> product = row(products, number, "product");
          product.put("_childDocuments_", children);
          batch.add(product);
        }
        core.add(batch).commit();
      }
      for (int i = 0; i < 200; i++) {
        boolean isChild = dice.oneIn(2);
        check(core, isChild ? "child.facet." : "facet.", isChild ? skus : products);
      }
    }
  }

  private void check(Core core, String scope, List<Row> rows) {
    List<String> levels =
        Stream.generate(() -> dice.among(List.of("$band", "$half", "m_i", "k_is")))
            .limit(1 + dice.below(3))
            .collect(Collectors.toList());
    int limit = 1 + dice.below(6);
    int minCount = 1 + dice.skewedBelow(6);
    boolean byCount = dice.oneIn(2);
    Params request =
        LEVELS
            .and(
                Params.of(
                    "q",
                    "type_s:product",
                    "rows",
                    0,
                    "facet",
                    true,
                    "child.facet.which",
                    "type_s:product"))
            .add(scope + "pivot", String.join(",", levels))
            .add(scope + "limit", limit)
            .add(scope + "pivot.mincount", minCount)
            .add(scope + "sort", byCount ? "count" : "index");
    JsonNode actual = Pivots.of(core.select(request));
    assertEquals(
        request.toString(),
        outline(rows, levels, limit, minCount, byCount),
        Pivots.outline(actual).replace(".0 ", " "));
    actual.forEach(
        bucket -> assertEquals(levels.get(0).replace("$", ""), bucket.get("field").asText()));
  }

  private static String outline(
      List<Row> rows, List<String> levels, int limit, int minCount, boolean byCount) {
    if (levels.isEmpty()) {
      return "";
    }
    String level = levels.get(0);
    Map<Integer, List<Row>> buckets = new TreeMap<>();
    rows.forEach(
        row ->
            row.values(level)
                .forEach(
                    value -> buckets.computeIfAbsent(value, first -> new ArrayList<>()).add(row)));
    Function<Integer, Long> count =
        value -> buckets.get(value).stream().map(row -> row.product).distinct().count();
    return buckets.keySet().stream()
        .filter(value -> count.apply(value) >= minCount)
        .sorted(
            Comparator.comparing(
                value -> byCount && !level.equals("$band") ? -count.apply(value) : 0))
        .limit(limit)
        .map(
            value -> {
              String below =
                  outline(
                      buckets.get(value),
                      levels.subList(1, levels.size()),
                      limit,
                      minCount,
                      byCount);
              return value + " " + count.apply(value) + (below.isEmpty() ? "" : " {" + below + "}");
            })
        .collect(Collectors.joining(", "));
  }

  private Map<String, Object> row(List<Row> rows, int product, String type) {
    Map<String, Object> fields = new TreeMap<>();
    fields.put("n_i", dice.below(40) - 5);
    fields.put("m_i", dice.skewedBelow(12) - 3);
    fields.put("k_is", List.of(dice.below(5), dice.skewedBelow(9)));
    fields.keySet().removeIf(name -> dice.oneIn(6));
    fields.put("id", type + rows.size());
    fields.put("type_s", type);
    rows.add(new Row(product, fields));
    return fields;
  }
}
