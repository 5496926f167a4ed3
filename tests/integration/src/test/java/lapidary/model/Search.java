package lapidary.model;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import lapidary.harness.Params;

/** A search for the products that have a matching SKU. It decides which children are counted. */
public final class Search {
  /** Every product that has a SKU. */
  public static final Search ALL_SKUS = new Search(Condition.SKUS, Condition.PRODUCTS);

  private final Condition skus;
  private final Condition products;

  /** Joins the matching SKUs to their products, and keeps the matching products. */
  public Search(Condition skus, Condition products) {
    this.skus = skus;
    this.products = products;
  }

  /** The search as request parameters. */
  public Params parameters() {
    Params parameters = Params.of("q", "{!parent which=type_s:product}" + skus.query());
    return products == Condition.PRODUCTS ? parameters : parameters.add("fq", products.query());
  }

  /** The hits per value of a field; under null, the hits with a counted child that has none. */
  public Map<String, Integer> count(Catalogue catalogue, String field) {
    return count(catalogue, child -> child.labels(field));
  }

  /** The hits per bucket, for any way of putting a child into buckets. */
  public <B> Map<B, Integer> count(Catalogue catalogue, Function<Doc, List<B>> bucketsOf) {
    Map<B, Integer> counts = new HashMap<>();
    for (List<Doc> children : countedChildren(catalogue).values()) {
      Set<B> buckets = new HashSet<>();
      for (Doc child : children) {
        List<B> own = bucketsOf.apply(child);
        buckets.addAll(own);
        if (own.isEmpty()) {
          buckets.add(null);
        }
      }
      buckets.forEach(bucket -> counts.merge(bucket, 1, Integer::sum));
    }
    return counts;
  }

  /** The products that pass their own filter, each with its counted children, if any. */
  Map<Doc, List<Doc>> countedChildren(Catalogue catalogue) {
    Map<Doc, List<Doc>> counted = new LinkedHashMap<>();
    for (Map.Entry<Doc, List<Doc>> block : catalogue.blocks(Condition.PRODUCTS).entrySet()) {
      if (products.test(block.getKey())) {
        counted.put(
            block.getKey(), block.getValue().stream().filter(skus).collect(Collectors.toList()));
      }
    }
    return counted;
  }
}
