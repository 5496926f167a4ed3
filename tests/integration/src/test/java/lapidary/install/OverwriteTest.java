package lapidary.install;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.Test;

/** An operator copies an upgrade over the files of a node that is still running. */
public class OverwriteTest {
  @Test
  public void theNodeCarriesOn() throws IOException {
    Installs.assumeLinux();
    SolrHome home = SolrHome.create(Build.workDir("install-overwritten"));
    try (SolrProcess solr = SolrProcess.on(home).quickStart().start()) {
      Core core = Shirts.addTo(solr.createCore("shop", ConfigSet.demo()));
      Shirts.assertColors(core);
      for (File file : home.lib().toFile().listFiles()) {
        // As cp does, this truncates the file and keeps its inode.
        Files.writeString(file.toPath(), "another release");
      }
      Shirts.assertEveryFeature(core, Params.of());
      Shirts.assertEveryFeature(core.reload(), Params.of());
      core.unload();
      Installs.assertLoads(solr, "next");
    }
  }
}
