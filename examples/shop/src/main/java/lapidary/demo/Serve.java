package lapidary.demo;

import lapidary.harness.Build;
import lapidary.harness.Core;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;

/** {@code ./gradlew serve}. Reads {@code demo.port}, and the system properties of {@link Demo}. */
public final class Serve {
  private static final int PRODUCTS = 200_000;
  private static final int WARM_UP_SEARCHES = 100;

  private Serve() {}

  public static void main(String[] args) {
    try (ShopServer server = new ShopServer(port())) {
      Shop shop = new Shop(Demo.chosenInventory(PRODUCTS), System.getProperty("demo.fields"));
      System.out.println("Starting Solr and indexing " + shop);
      try (SolrProcess solr = SolrProcess.on(SolrHome.create(Build.workDir("home"))).start()) {
        Core core = solr.createCore("demo", shop.config());
        shop.index(core);
        shop.warmUp(core, WARM_UP_SEARCHES);
        server.open(shop, core);
        System.out.println("The shop is open at " + server.url() + "/ until you press Ctrl-C.");
        ProcessHandle.of(solr.pid()).ifPresent(process -> process.onExit().join());
        throw new DemoException("Solr has stopped. Its output:\n" + solr.log());
      }
    } catch (DemoException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  private static int port() {
    String port = System.getProperty("demo.port", "8080");
    if (!port.matches("\\d{1,5}")) {
      throw new DemoException("-Pport takes a number from 0 to 65535, not " + port + ".");
    }
    return Integer.parseInt(port);
  }
}
