package lapidary.testing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.model.Condition;
import lapidary.model.Doc;
import lapidary.model.RandomProducts;

/** Seeded changes to an index, made alike in each of some shops. */
public final class RandomEdits {
  private final Random random;
  private final RandomProducts products;
  private final List<Shop> shops;

  /** The shops must hold the same documents. */
  public RandomEdits(Random random, List<Shop> shops) {
    this.random = random;
    this.products = new RandomProducts(random);
    this.shops = shops;
  }

  /** Commits this many new products. */
  public void addSegment(int size) {
    add(products.segment(size));
  }

  /** Commits new products and then SKUs with no parent. For shops that do not merge. */
  public void addSegmentEndingInOrphans(int size) {
    List<Doc> docs = new ArrayList<>(products.segment(size));
    Stream.generate(products::sku).limit(1 + random.nextInt(4)).forEach(docs::add);
    add(docs);
  }

  /** Sends some products again with other SKUs. */
  public void resendProducts() {
    add(Stream.of(some(Condition.PRODUCTS)).map(products::product).collect(Collectors.toList()));
  }

  /** Deletes some whole blocks. */
  public void deleteProducts() {
    String[] ids = some(Condition.PRODUCTS);
    shops.forEach(shop -> shop.deleteBlocks(ids));
  }

  /** Deletes some products and leaves their SKUs. */
  public void deleteParentsOnly() {
    deleteOnly(some(Condition.PRODUCTS));
  }

  /** Deletes some SKUs and leaves their products. */
  public void deleteSkus() {
    deleteOnly(some(Condition.SKUS));
  }

  private void add(List<Doc> docs) {
    shops.forEach(shop -> shop.add(docs));
  }

  private void deleteOnly(String[] ids) {
    shops.forEach(shop -> shop.deleteOnly(ids));
  }

  /** The ids of up to a tenth of the live documents of a kind, and of one if there is any. */
  private String[] some(Condition kind) {
    List<Doc> docs = shops.get(0).catalogue().find(kind);
    Collections.shuffle(docs, random);
    int size = 1 + random.nextInt(1 + Math.min(docs.size() / 10, 200));
    return docs.stream().limit(size).map(Doc::id).toArray(String[]::new);
  }
}
