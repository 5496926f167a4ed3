package lapidary.install;

import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import lapidary.harness.Build;
import lapidary.harness.FileTrees;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.Test;

/** Solr runs in a mount namespace of its own, in which its temp folder is mounted noexec. */
public class NoexecTest {
  private static final String WITH_NOEXEC_TMP =
      "#!/bin/sh\n"
          + "exec unshare --map-root-user --mount sh -c 'mount -t tmpfs -o noexec,size=32m tmpfs"
          + " tmp && exec \"$@\"' sh \"$(cat java.path)\" \"$@\"\n";

  @Test
  public void anInstalledLibraryNeedsNoTempFolder() throws Exception {
    Installs.assumeLinux();
    SolrHome home = Installs.emptyHome("noexec");
    Path tmp = Files.createDirectory(home.dir().resolve("tmp"));
    Path java = home.dir().resolve("java.sh");
    FileTrees.write(home.dir().resolve("java.path"), Build.serverJava().toString());
    FileTrees.write(java, WITH_NOEXEC_TMP);
    assertTrue(java.toFile().setExecutable(true));
    ProcessBuilder trial =
        new ProcessBuilder(java.toString(), "-version").directory(home.dir().toFile());
    assumeTrue("This system permits no private mount namespace.", trial.start().waitFor() == 0);

    Files.delete(Installs.intoCore(home, "packed"));
    Installs.intoCore(home, "beside");
    try (SolrProcess solr =
        SolrProcess.on(home).quickStart().java(java).property("java.io.tmpdir", tmp).start()) {
      Installs.assertRefused(
          solr, "packed", tmp.toString(), "mounted noexec", "Set -Dlapidary.tmpdir");
      Installs.assertLoads(solr, "beside");
      assertTrue(solr.log(), solr.log().contains("stop the node before overwriting"));
    }
  }
}
