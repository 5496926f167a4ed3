package lapidary.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The main class of a forked {@code MiniSolrCloudCluster}. Each byte on its input stops the node
 * started last. The first node, whose port is announced, serves until the input ends.
 */
final class CloudMain {
  static final int NODES = 3;
  static final String CONFIGS = "configs";

  private CloudMain() {}

  /** Takes the arguments of {@link SolrMain}, and ignores the port. */
  public static void main(String[] args) {
    int status = 0;
    try {
      serve(Path.of(args[0]), Path.of(args[2]));
    } catch (ReflectiveOperationException | IOException | RuntimeException | LinkageError e) {
      e.printStackTrace();
      status = 1;
    }
    // Nothing in the cluster is used again, so an orderly shutdown would only cost time.
    Runtime.getRuntime().halt(status);
  }

  private static void serve(Path home, Path portFile)
      throws ReflectiveOperationException, IOException {
    Class<?> configClass = Class.forName(SolrMain.runnerPackage() + ".JettyConfig");
    Object jetty = SolrMain.call(configClass.getMethod("builder").invoke(null), "build");
    Class<?> clusterClass = Class.forName("org.apache.solr.cloud.MiniSolrCloudCluster");
    String solrXml =
        ((String) clusterClass.getField("DEFAULT_CLOUD_SOLR_XML").get(null))
            .replace("<solr>", "<solr><str name='sharedLib'>" + home.resolve("lib") + "</str>");
    Object cluster =
        clusterClass
            .getConstructor(int.class, Path.class, String.class, configClass)
            .newInstance(NODES, home.resolve("nodes"), solrXml, jetty);
    for (String name : home.resolve(CONFIGS).toFile().list()) {
      clusterClass
          .getMethod("uploadConfigSet", Path.class, String.class)
          .invoke(cluster, home.resolve(CONFIGS).resolve(name), name);
    }
    List<?> nodes = new ArrayList<>((List<?>) SolrMain.call(cluster, "getJettySolrRunners"));
    SolrMain.announcePort(nodes.get(0), portFile);
    while (System.in.read() >= 0) {
      SolrMain.call(nodes.remove(nodes.size() - 1), "stop");
    }
  }
}
