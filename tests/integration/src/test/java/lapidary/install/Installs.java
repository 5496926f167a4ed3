package lapidary.install;

import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import java.nio.file.Path;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.FileTrees;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;

/** What the tests of loading share. */
final class Installs {
  static final String LIBRARY = System.mapLibraryName("lapidary");

  private Installs() {}

  static SolrHome emptyHome(String name) {
    return SolrHome.withoutPlugin(Build.workDir("install-" + name));
  }

  /** Puts the plugin into a core's own {@code lib/}, and returns the native library there. */
  static Path intoCore(SolrHome home, String core) {
    Path lib = home.coreDir(core).resolve("lib");
    FileTrees.mirror(Build.distLib(), lib);
    return lib.resolve(LIBRARY);
  }

  static void assertLoads(SolrProcess solr, String core) {
    Shirts.assertColors(Shirts.addTo(solr.createCore(core, ConfigSet.demo())));
  }

  /** The core does not load, and the operator who asked for it reads all these words. */
  static void assertRefused(SolrProcess solr, String core, String... words) {
    String message = solr.tryCreateCore(core, ConfigSet.demo()).errorMessage();
    for (String expected : words) {
      assertTrue(message + "\nlacks: " + expected, message.contains(expected));
    }
    assertNotEquals(200, solr.core(core).select(Shirts.COLORS).status());
  }

  static void assumeLinux() {
    assumeTrue("This test needs Linux.", System.getProperty("os.name").equals("Linux"));
  }
}
