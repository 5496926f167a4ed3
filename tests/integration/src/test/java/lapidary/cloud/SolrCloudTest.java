package lapidary.cloud;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;
import lapidary.dropin.Dice;
import lapidary.harness.Build;
import lapidary.harness.Cloud;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.testing.Solr8Config;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.FixMethodOrder;
import org.junit.Test;
import org.junit.runners.MethodSorters;

/** Three shards of two replicas. The tests run by name, because the last one stops nodes. */
@FixMethodOrder(MethodSorters.NAME_ASCENDING)
public class SolrCloudTest {
  private static final List<String> SHARDS = List.of("s0", "s1", "s2");
  private static final String OLD_HANDLER =
      "<searchComponent name='%1$s' class='lapidary.solr.%1$s'/>"
          + "<requestHandler name='/%1$s' class='solr.SearchHandler'><arr name='components'>"
          + "<str>query</str><str>stock_facet</str><str>stock_stats</str><str>%1$s</str>"
          + "<str>debug</str></arr></requestHandler>";

  private static Cloud cloud;
  private static Core collection;
  private static OneCore whole;

  private final Dice dice = new Dice();
  private final Products products = new Products(dice);
  private final RandomRequests requests = new RandomRequests(dice);

  @BeforeClass
  public static void start() {
    ConfigSet config = ConfigSet.demo();
    for (String name : Solr8Config.COMPONENTS) {
      config = config.withSolrconfig(String.format(OLD_HANDLER, name));
    }
    cloud = new Cloud(Build.workDir("cloud"), config);
    collection = cloud.createCollection("products", SHARDS, 2);
    whole = new OneCore(config);
  }

  @AfterClass
  public static void stop() {
    if (cloud != null) {
      cloud.close();
    }
    if (whole != null) {
      whole.close();
    }
  }

  @Test
  public void evenShards() {
    fill(90, 90, 90);
    whole.assertSame(collection, "/select", 120, () -> requests.next(false));
  }

  @Test
  public void skewedAndEmptyShards() {
    fill(200, 0, 8);
    whole.assertSame(collection, "/select", 80, () -> requests.next(false));
  }

  @Test
  public void classNamesOfSolr8() {
    fill(40, 60, 20);
    for (String name : Solr8Config.COMPONENTS) {
      whole.assertSame(collection, "/" + name, 20, () -> requests.next(true));
    }
  }

  @Test
  public void aliasOverTwoCollections() {
    fill(50, 30, 40);
    Core archive = cloud.createCollection("archive", List.of("s0"), 1);
    add(archive, "s0", products.make(70, 3));
    archive.commit();
    whole.core.commit();
    whole.assertSame(
        cloud.createAlias("all", collection, archive), "/select", 40, () -> requests.next(false));
  }

  @Test
  public void whenNodesAreLost() {
    fill(60, 60, 60);
    Set<String> lasting = cloud.lastingShards(collection);
    assertEquals(2, lasting.size());
    Params survivors =
        Params.of("q", "*:*", "rows", 1000, "fl", "id", "shards", String.join(",", lasting));
    List<String> kept = collection.select(survivors).json().findValuesAsText("id");

    cloud.stopNode();
    whole.assertSame(collection, "/select", 25, () -> requests.next(false));

    cloud.stopNode();
    Params request = requests.next(false);
    assertEquals(503, collection.select(request).status());
    JsonNode partial = collection.select(request.add("shards.tolerant", true)).json();
    assertTrue(partial.at("/responseHeader/partialResults").asBoolean());
    whole
        .core
        .deleteByQuery("*:* -{!terms f=id v=" + String.join(",", kept) + "}")
        .commit()
        .optimize(1);
    whole.assertSame(
        collection, "/select", 25, () -> requests.next(false).add("shards.tolerant", true));
  }

  /** Replaces all documents by this many products on each shard. */
  private void fill(int... sizes) {
    List<Core> both = List.of(collection, whole.core);
    both.forEach(core -> core.deleteByQuery("*:*").commit());
    for (int shard = 0; shard < sizes.length; shard++) {
      add(collection, SHARDS.get(shard), products.make(sizes[shard], shard));
    }
    both.forEach(Core::commit);
  }

  private static void add(Core target, String shard, List<Object> documents) {
    Cloud.add(target, shard, documents);
    whole.core.add(documents);
  }
}
