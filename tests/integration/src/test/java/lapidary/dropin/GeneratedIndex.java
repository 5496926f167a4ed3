package lapidary.dropin;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.FieldKind;

/** Products with SKUs and every kind of field, on one core or spread over several. */
public final class GeneratedIndex implements AutoCloseable {
  private static final List<FieldKind> KINDS = FieldKind.all();
  private static final List<Field> COMMON =
      List.of(
          new Field("color_s", true, List.of("red", "Red", "blue", "a,b", "it's", "x y", "grün")),
          new Field("word_s", true, numbered("w", 150)),
          new Field("tag_ss", true, numbered("t", 60)),
          new Field("size_i", false, numbered("", 40)),
          new Field("stock", false, numbered("", 6)));

  // Solr cannot write its debug section for a query facet that is a bare range over docValues.
  private static final List<String> QUERIES =
      List.of(
          "*:*",
          "type_s:product",
          "type_s:sku",
          "color_s:red",
          "-color_s:red",
          "tag_ss:t0",
          "tag_ss:(t1 t2 t3)",
          "size_i:[0 TO 9]",
          "size_i:[3 TO *]",
          "+stock:[0 TO 1] +*:*",
          "word_s:w7",
          "word_s:w1*",
          "-word_s:*",
          "color_s:none");

  public final List<Core> cores = new ArrayList<>();
  private final Dice dice;
  private final List<Integer> products = new ArrayList<>();
  private int nextProduct;

  public GeneratedIndex(Dice dice, int shards) {
    this.dice = dice;
    ConfigSet config =
        ConfigSet.demo()
            .withoutMerges()
            .withSchema(KINDS.stream().map(FieldKind::schema).collect(Collectors.joining()))
            .withSchema("<field name='stock' type='int' indexed='false' stored='false'/>")
            .withFile("enums.xml", FieldKind.ENUMS);
    for (int shard = 0; shard < shards; shard++) {
      cores.add(SharedSolr.newCore(config));
    }
  }

  public static Vocabulary vocabulary() {
    List<Field> all = KINDS.stream().map(Field::of).collect(Collectors.toList());
    all.add(new Field("unused_s", true, List.of("a")));
    all.add(new Field("unused_is", false, List.of("1")));
    return new Vocabulary(COMMON, all, QUERIES, "type_s:product");
  }

  /** Adds a segment to each core. Some kinds of field are absent from it. */
  public void addProducts(int count) {
    List<FieldKind> kinds = new ArrayList<>(KINDS);
    kinds.removeIf(kind -> dice.oneIn(6));
    Map<Core, List<Object>> batches = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      int number = nextProduct++;
      Map<String, Object> product = document("p" + number, "product", kinds);
      List<Object> skus = new ArrayList<>();
      for (int left = hasSkus(number) ? 1 + dice.below(4) : 0; left > 0; left--) {
        skus.add(document("p" + number + "-" + left, "sku", kinds));
      }
      product.put("_childDocuments_", skus);
      products.add(number);
      batches.computeIfAbsent(coreOf(number), core -> new ArrayList<>()).add(product);
    }
    batches.forEach((core, batch) -> core.add(batch).commit());
  }

  /** Deletes some whole products, and some SKUs of others. */
  public void delete() {
    for (int left = 6; left > 0; left--) {
      int number = products.remove(dice.below(products.size()));
      coreOf(number).deleteById("p" + number);
    }
    String skus = "+type_s:sku +size_i:" + dice.below(10);
    cores.forEach(core -> core.deleteByQuery(skus).commit());
  }

  /** Changes docValues of documents, which stay where they are. */
  void updateInPlace() {
    for (int number : products) {
      if (!hasSkus(number) && dice.oneIn(3)) {
        setInPlace(coreOf(number), "p" + number, "stock", dice.below(8));
      }
    }
    cores.forEach(Core::commit);
  }

  static void setInPlace(Core core, String id, String field, int value) {
    String update = Json.write(List.of(Map.of("id", id, field, Map.of("set", value))));
    core.http().postJson("/update", Params.of("update.partial.requireInPlace", true), update).ok();
  }

  private Map<String, Object> document(String id, String type, List<FieldKind> kinds) {
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("id", id);
    document.put("type_s", type);
    COMMON.forEach(field -> fill(document, field, field.name.endsWith("_ss")));
    kinds.forEach(kind -> fill(document, Field.of(kind), kind.name().contains("Many")));
    return document;
  }

  private void fill(Map<String, Object> document, Field field, boolean isMulti) {
    List<String> values = new ArrayList<>();
    for (int left = isMulti ? dice.below(4) : Math.min(1, dice.below(6)); left > 0; left--) {
      values.add(field.values.get(dice.skewedBelow(field.values.size())));
    }
    if (!values.isEmpty()) {
      document.put(field.name, isMulti ? values : values.get(0));
    }
  }

  private static boolean hasSkus(int product) {
    return product % 4 != 0;
  }

  private Core coreOf(int product) {
    return cores.get(product % cores.size());
  }

  private static List<String> numbered(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).collect(Collectors.toList());
  }

  @Override
  public void close() {
    cores.forEach(Core::close);
  }
}
