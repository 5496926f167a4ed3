package lapidary.child;

import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Doc;
import lapidary.model.Search;
import lapidary.testing.Shop;
import org.junit.Before;
import org.junit.Test;

/** Native memory is given back when segments close. The figure is the node's, not a core's. */
public class MemoryTest {
  /** Each SKU has a value of its own, so no column can take less than a byte for each. */
  private static final int SKUS = 3000;

  private static final Params DEBUG =
      Search.ALL_SKUS.parameters().add("child.facet.field", "color_s").add("debug", true);

  private final Shop observer = Shop.withoutMerges();

  @Before
  public void indexObserver() {
    observer.add(threeProducts());
  }

  @Test
  public void fallsWhenAllDocumentsAreDeleted() throws InterruptedException {
    Shop shop = Shop.withMerges();
    long loaded = load(shop);
    shop.core().deleteByQuery("*:*").commit();
    assertFallsFrom(loaded);
  }

  @Test
  public void fallsWhenTheCoreIsUnloaded() throws InterruptedException {
    long loaded;
    try (Core core = SharedSolr.newCore(ConfigSet.demo())) {
      loaded = load(new Shop(core));
    }
    assertFallsFrom(loaded);
  }

  private long load(Shop shop) {
    List<Doc> products =
        IntStream.range(0, SKUS)
            .mapToObj(i -> Doc.product("p" + i, Doc.sku("s" + i).with("color_s", "shade" + i)))
            .collect(Collectors.toList());
    shop.add(products);
    long before = bytes();
    assertEquals(SKUS, shop.select(DEBUG).facet("color_s").size());
    long loaded = bytes();
    assertTrue("went from " + before + " to " + loaded, loaded >= before + SKUS);
    return loaded;
  }

  /** Solr may close the old searcher a moment after it has answered. */
  private void assertFallsFrom(long loaded) throws InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(10);
    for (long now = bytes(); now > loaded - SKUS; now = bytes()) {
      assertTrue("went from " + loaded + " only to " + now, System.nanoTime() - deadline < 0);
      Thread.sleep(20);
    }
  }

  /** Without what earlier requests have left for reuse, which may go at any time. */
  private long bytes() {
    JsonNode memory = observer.select(DEBUG).at("/debug/lapidary/memory");
    return memory.get("bytes").asLong()
        - memory.get("spareBytes").asLong()
        - memory.get("countCacheBytes").asLong();
  }
}
