package lapidary.operations;

import java.nio.file.Path;
import java.util.List;
import lapidary.cloud.Products;
import lapidary.dropin.Dice;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.FileTrees;
import lapidary.harness.Params;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrLauncher;
import lapidary.harness.SolrProcess;

/** Two indexes that are built once, in a Solr with memory to spare, and copied for other nodes. */
final class Warehouse {
  static final ConfigSet CONFIG =
      ConfigSet.demo()
          .withSchema(
              "<field name='serials' type='long' multiValued='true' indexed='false'"
                  + " stored='false'/>"
                  + "<field name='flags' type='int' multiValued='true' indexed='false'"
                  + " stored='false'/>")
          .replaceInSchema("docValues=\"true\"", "docValues=\"true\" stored=\"false\"")
          .replaceInSchema("required=\"true\"", "required=\"true\" stored=\"true\"")
          .replaceInSolrconfig("<updateLog/>", "");

  private static final Products SOURCE = new Products(new Dice());

  /**
   * Each of {@code word_s}, {@code path_ss}, {@code shelves_ss} and {@code serials} needs well over
   * 1 MB here.
   */
  static final List<Item> LARGE = Item.products(SOURCE, 7000, 0);

  static final List<Item> SMALL = Item.products(SOURCE, 500, 1);

  /** Products that are in neither index. */
  static final List<Item> SPARE = Item.products(SOURCE, 400, 2);

  private static SolrProcess roomy;

  private Warehouse() {}

  /** The node that built the cores {@code large} and {@code small}. Leave them as they are. */
  static synchronized SolrProcess roomy() {
    if (roomy == null) {
      SolrHome home = SolrHome.create(Build.workDir("warehouse"));
      home.addCore("large", CONFIG).addCore("small", CONFIG);
      roomy = SolrProcess.on(home).quickStart().property("lapidary.allowFaults", true).start();
      for (List<Item> segment : List.of(LARGE.subList(0, 6000), LARGE.subList(6000, 7000))) {
        roomy.core("large").add(Item.documents(segment)).commit();
      }
      roomy.core("small").add(Item.documents(SMALL)).commit();
    }
    return roomy;
  }

  /** Another node, with copies of both cores. */
  static SolrLauncher copy(String name) {
    return copy(name, CONFIG);
  }

  static SolrLauncher copy(String name, ConfigSet config) {
    SolrHome home = SolrHome.create(Build.workDir(name));
    for (String core : List.of("large", "small")) {
      copyIndex(core, home.addCore(core, config).coreDir(core));
    }
    return SolrProcess.on(home).quickStart();
  }

  /** A copy of the large core on the roomy node, of which nothing is loaded yet. */
  static Core coldCore(String name, ConfigSet config) {
    copyIndex("large", roomy().home().coreDir(name));
    return roomy().createCore(name, config);
  }

  static Params overShards(SolrProcess solr, Params request) {
    return request.add("shards", solr.core("large").url() + "," + solr.core("small").url());
  }

  private static void copyIndex(String core, Path coreDir) {
    FileTrees.mirror(
        roomy().home().coreDir(core).resolve("data/index"), coreDir.resolve("data/index"));
  }
}
