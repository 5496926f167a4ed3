package lapidary.tree;

import static org.junit.Assert.assertTrue;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import lapidary.harness.Params;
import lapidary.model.Condition;
import lapidary.model.Doc;
import lapidary.testing.Shop;
import org.junit.Test;

/** Every node's count is the model's, and the hits of its drill-down, while the index changes. */
public class RandomTreeTest {
  private static final int REQUESTS = 30;

  private final Random random = new Random(1);
  private final RandomPaths paths = new RandomPaths(random);
  private final Shop shop = Shop.withMerges();
  private int nodes;

  @Test
  public void agreesWithTheModelBetweenCommitsDeletionsAndMerges() {
    List<Runnable> edits =
        List.of(
            () -> shop.add(paths.products(40)),
            () -> shop.add(paths.products(3)),
            () -> shop.deleteBlocks(some(Condition.PRODUCTS)),
            () -> shop.add(paths.products(60)),
            () -> shop.deleteOnly(some(Condition.SKUS)),
            shop::merge,
            () ->
                shop.add(
                    Stream.of(some(Condition.PRODUCTS)).map(paths::product).toArray(Doc[]::new)));
    ask(5);
    for (Runnable edit : edits) {
      edit.run();
      ask(REQUESTS);
    }
    assertTrue("only " + nodes + " nodes were compared", nodes > 500);
  }

  private void ask(int requests) {
    for (int i = 0; i < requests; i++) {
      nodes += new TreeRequest(random).check(shop.core()::select, shop.catalogue(), this::indexed);
    }
  }

  private Collection<String> indexed(String field) {
    Params all = Params.of("q", "*:*", "facet", true, "facet.field", field, "facet.limit", -1);
    return shop.core().stock(all).facetField(field).keySet();
  }

  private String[] some(Condition kind) {
    List<Doc> docs = shop.catalogue().find(kind);
    Collections.shuffle(docs, random);
    return docs.stream().limit(12).map(Doc::id).toArray(String[]::new);
  }
}
