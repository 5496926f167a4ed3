package lapidary.harness;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;

/**
 * A SolrCloud of three nodes and a ZooKeeper, in one forked JVM. Each node loads the plugin anew.
 */
public final class Cloud implements AutoCloseable {
  private static final long WAIT_SECONDS = 90;

  private static final String USUAL_CONFIG = "conf";

  private final SolrProcess solr;
  private int liveNodes = CloudMain.NODES;

  /** All collections get the one config. */
  public Cloud(Path dir, ConfigSet config) {
    this(SolrHome.create(dir), config, Map.of());
  }

  /** The nodes share the home's {@code lib/} and these system properties. */
  public Cloud(SolrHome home, ConfigSet config, Map<String, String> properties) {
    addConfig(home, USUAL_CONFIG, config);
    SolrLauncher launcher = SolrProcess.on(home);
    properties.forEach(launcher::property);
    solr =
        launcher
            .main(CloudMain.class)
            .quickStart()
            // Solr's test classes refuse to load without assertions, unless told so.
            .property("tests.asserts", false)
            .property("metricsEnabled", true)
            .property("zookeeper.forceSync", "no")
            .property("zookeeper.admin.enableServer", false)
            .property("zookeeper.4lw.commands.whitelist", "*")
            .start();
  }

  /** The process, whose address is that of the node that takes the requests. */
  public SolrProcess process() {
    return solr;
  }

  /** A collection whose documents go to the shard that {@link #add} names. */
  public Core createCollection(String name, List<String> shards, int replicas) {
    return createCollection(name, shards, replicas, USUAL_CONFIG);
  }

  /** Adds a further config to a home on which no cloud has started yet. */
  public static void addConfig(SolrHome home, String name, ConfigSet config) {
    config.writeTo(home.dir().resolve(CloudMain.CONFIGS).resolve(name));
  }

  public Core createCollection(String name, List<String> shards, int replicas, String config) {
    admin(
        Params.of("action", "CREATE", "name", name, "collection.configName", config)
            .and(Params.of("router.name", "implicit", "shards", String.join(",", shards)))
            .and(Params.of("replicationFactor", replicas, "waitForFinalState", true)));
    return solr.core(name);
  }

  public Core createAlias(String name, Core... collections) {
    String names = Arrays.stream(collections).map(Core::name).collect(Collectors.joining(","));
    admin(Params.of("action", "CREATEALIAS", "name", name, "collections", names));
    return solr.core(name);
  }

  public static void add(Core collection, String shard, Collection<?> documents) {
    collection.http().postJson("/update", Params.of("_route_", shard), Json.write(documents)).ok();
  }

  /** Stops a node other than the one that takes the requests, and waits for the rest to know. */
  public void stopNode() {
    solr.signal(0);
    liveNodes--;
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(WAIT_SECONDS);
    while (status().required("live_nodes").size() > liveNodes) {
      if (System.nanoTime() - deadline > 0) {
        throw new IllegalStateException("The node did not stop. The log:\n" + solr.log());
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
    }
  }

  /** The shards with a replica on the node that takes the requests, which never stops. */
  public Set<String> lastingShards(Core collection) {
    JsonNode shards = status().requiredAt("/collections/" + collection.name() + "/shards");
    Set<String> lasting = new TreeSet<>();
    shards
        .fieldNames()
        .forEachRemaining(
            shard -> {
              if (shards.get(shard).findValuesAsText("base_url").contains(solr.url())) {
                lasting.add(shard);
              }
            });
    return lasting;
  }

  private JsonNode status() {
    return admin(Params.of("action", "CLUSTERSTATUS")).required("cluster");
  }

  private JsonNode admin(Params params) {
    return solr.http().post("/admin/collections", params).json();
  }

  @Override
  public void close() {
    solr.close();
  }
}
