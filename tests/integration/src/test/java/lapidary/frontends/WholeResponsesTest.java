package lapidary.frontends;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import lapidary.dropin.Dice;
import lapidary.dropin.Differential;
import lapidary.dropin.Request;
import lapidary.harness.Build;
import lapidary.harness.Cloud;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.SharedSolr;
import lapidary.harness.SolrHome;
import org.junit.Test;

/** Every request that stock Solr answers gets the same answer. */
public class WholeResponsesTest {
  private static final ConfigSet OURS = Store.furnish(ConfigSet.demo());
  private static final ConfigSet STOCK = Store.furnish(ConfigSet.stock());

  private final Dice dice = new Dice();
  private final Store store = new Store(dice);

  @Test
  public void onOneCore() {
    try (Shards ours = new Shards(SharedSolr.newCore(withUsualStatsCache(OURS)));
        Shards stock = new Shards(SharedSolr.newCore(withUsualStatsCache(STOCK)))) {
      compare(ours, stock, false, Differential.requests(600)).assertAgreed(0.8);
    }
  }

  @Test
  public void onAHalfInstalledCluster() {
    try (Shards ours = new Shards(SharedSolr.newCore(OURS), SharedSolr.newCore(STOCK));
        Shards stock = new Shards(SharedSolr.newCore(STOCK), SharedSolr.newCore(STOCK))) {
      compare(ours, stock, true, Differential.requests(180)).assertAgreed(0.6);
    }
  }

  @Test
  public void underACoordinatorWithoutThePlugin() {
    try (Shards ours = new Shards(SharedSolr.newCore(STOCK), SharedSolr.newCore(OURS));
        Shards stock = new Shards(SharedSolr.newCore(STOCK), SharedSolr.newCore(STOCK))) {
      compare(ours, stock, true, Differential.requests(90)).assertAgreed(0.6);
    }
  }

  @Test
  public void onSolrCloud() {
    List<String> shards = List.of("s0", "s1", "s2");
    SolrHome home = SolrHome.create(Build.workDir("frontends"));
    Cloud.addConfig(home, "stock", STOCK);
    try (Cloud cloud = new Cloud(home, OURS, Map.of());
        Core whole = SharedSolr.newCore(STOCK)) {
      Core ours = cloud.createCollection("ours", shards, 1);
      Core stock = cloud.createCollection("stock", shards, 1, "stock");
      Differential differential =
          new Differential(true, Differential.loosely(ours::request), stock::request)
              .judgedBy(whole);
      AsOneCore byDefault = new AsOneCore(dice, ours, whole);
      for (int size : List.of(120, 30)) {
        List<Map<String, Object>> products = store.products(size);
        for (Core collection : List.of(ours, stock)) {
          IntStream.range(0, shards.size())
              .forEach(
                  shard ->
                      Cloud.add(
                          collection,
                          shards.get(shard),
                          Shards.partOf(products, shard, shards.size())));
          collection.commit();
        }
        whole.add(products).commit();
        new Pages(dice, true).send(Differential.requests(180) / 2, differential);
        byDefault.run(Differential.requests(240) / 2);
      }
      byDefault.assertAgreed();
      differential.assertAgreed(0.8);
      assertTrue(ours.metric("facetsNative") > 0);
      assertEquals(0, ours.metric("faults"), 0);
    }
  }

  /** Most nodes have this one. */
  private static ConfigSet withUsualStatsCache(ConfigSet config) {
    return config.replaceInSolrconfig("ExactStatsCache", "LocalStatsCache");
  }

  /** Here shards include a stock one, which undercounts {@code uniqueBlock} by a query. */
  private Differential compare(Shards ours, Shards stock, boolean isSharded, int requests) {
    Differential differential =
        new Differential(
            isSharded,
            (handler, request) ->
                ours.request(handler, isSharded ? new Request(request, false).forStock() : request),
            stock::request);
    for (int size : List.of(120, 40, 5)) {
      List<Map<String, Object>> products = store.products(size);
      for (Shards side : List.of(ours, stock)) {
        side.add(products);
        // Whole blocks: whether Solr's scored join sees a deleted child depends on its caches.
        side.delete("_root_:(p" + size / 2 + " p" + (size + 1) + " p" + (size + 2) + ")");
      }
      new Pages(dice, isSharded).send(requests / 3, differential);
    }
    return differential;
  }
}
