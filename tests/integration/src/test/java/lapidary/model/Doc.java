package lapidary.model;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A document with the documents nested in it. */
public final class Doc {
  /** The field that tells products from SKUs. */
  public static final String TYPE = "type_s";

  private final String id;
  private final Map<String, List<?>> fields = new LinkedHashMap<>();
  private final List<Doc> children = new ArrayList<>();

  private Doc(String id, String type) {
    this.id = id;
    with("id", id).with(TYPE, type);
  }

  /** A parent document. */
  public static Doc product(String id, Doc... skus) {
    Doc product = new Doc(id, "product");
    product.children.addAll(List.of(skus));
    return product;
  }

  /** A child document. */
  public static Doc sku(String id) {
    return new Doc(id, "sku");
  }

  /** Sets a field; with no values the document does not have it. */
  public Doc with(String field, Object... values) {
    if (values.length > 0) {
      fields.put(field, List.of(values));
    }
    return this;
  }

  /** Nests one more document in this one. */
  public Doc withChild(Doc child) {
    children.add(child);
    return this;
  }

  /** The unique key. */
  public String id() {
    return id;
  }

  /** A field's values as a facet labels them; empty if the document has none. */
  public List<String> labels(String field) {
    return fields.getOrDefault(field, List.of()).stream()
        .map(String::valueOf)
        .collect(Collectors.toList());
  }

  /** The block in index order: each document after those nested in it. */
  public List<Doc> block() {
    List<Doc> block = new ArrayList<>();
    children.forEach(child -> block.addAll(child.block()));
    block.add(this);
    return block;
  }

  /** The document in the shape of Solr's JSON update format. */
  public Map<String, Object> toMap() {
    Map<String, Object> map = new LinkedHashMap<>();
    fields.forEach((field, values) -> map.put(field, values.size() == 1 ? values.get(0) : values));
    if (!children.isEmpty()) {
      map.put("_childDocuments_", children.stream().map(Doc::toMap).collect(Collectors.toList()));
    }
    return map;
  }
}
