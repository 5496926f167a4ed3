package lapidary.install;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongSupplier;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.FileTrees;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.Before;
import org.junit.Test;

/** Two cores at once, reloaded, leave neither threads nor columns behind. */
public class ReloadTest {
  private static final int HELPERS_PER_ENGINE = 3;

  @Before
  public void threadsAreReadFromProc() {
    Installs.assumeLinux();
  }

  @Test
  public void coresShareTheEngineOfTheSharedLib() throws Exception {
    try (SolrProcess solr = start(SolrHome.create(Build.workDir("install-shared")))) {
      List<Core> cores = filledCores(solr);
      Shirts.assertColors(cores.get(0)); // The figures are those of warm requests.
      long ofOneCore = columnBytes(cores.get(0));
      cores.forEach(Shirts::assertColors);
      long columns = columnBytes(cores.get(0));
      assertTrue(columns > ofOneCore);
      for (int round = 0; round < 2; round++) {
        cores.forEach(core -> Shirts.assertColors(core.reload()));
        assertSettlesAt(HELPERS_PER_ENGINE, () -> helperThreads(solr));
        assertSettlesAt(columns, () -> columnBytes(cores.get(0)));
      }
      cores.get(1).unload();
      assertSettlesAt(ofOneCore, () -> columnBytes(cores.get(0)));
      cores.get(0).unload();
      assertSettlesAt(0, () -> helperThreads(solr));
      Installs.assertLoads(solr, "afterwards");
    }
  }

  @Test
  public void eachCoreLoadsFromItsOwnLib() throws Exception {
    SolrHome home = Installs.emptyHome("own");
    Installs.intoCore(home, "a");
    Files.delete(Installs.intoCore(home, "b")); // Leaves the copy in the jar.
    try (SolrProcess solr = start(home)) {
      List<Core> cores = filledCores(solr);
      cores.forEach(Shirts::assertColors);
      for (int round = 0; round < 2; round++) {
        cores.forEach(core -> Shirts.assertColors(core.reload()));
        assertSettlesAt(2 * HELPERS_PER_ENGINE, () -> helperThreads(solr));
        collectOldClassLoaders(solr);
        cores.forEach(Shirts::assertColors);
      }
      cores.forEach(Core::unload);
      assertSettlesAt(0, () -> helperThreads(solr));
      assertArrayEquals(new String[0], home.dir().resolve("copies").toFile().list());
    }
    // Request threads end last, and may run code of a library whose class loader is gone.
    assertFalse(FileTrees.read(home.dir().resolve("solr.log")).contains("fatal error"));
  }

  private static SolrProcess start(SolrHome home) throws IOException {
    home.addCore("a", ConfigSet.demo()).addCore("b", ConfigSet.demo());
    return SolrProcess.on(home)
        .quickStart()
        .property("lapidary.threads", HELPERS_PER_ENGINE)
        .property("lapidary.tmpdir", Files.createDirectory(home.dir().resolve("copies")))
        .start();
  }

  private static List<Core> filledCores(SolrProcess solr) {
    return List.of(Shirts.addTo(solr.core("a")), Shirts.addTo(solr.core("b")));
  }

  private static long columnBytes(Core core) {
    JsonNode memory =
        core.select(Shirts.COLORS.add("debug", true)).json().requiredAt("/debug/lapidary/memory");
    return memory.required("bytes").asLong()
        - memory.required("spareBytes").asLong()
        - memory.required("countCacheBytes").asLong();
  }

  private static long helperThreads(SolrProcess solr) {
    long helpers = 0;
    for (File task : new File("/proc/" + solr.pid() + "/task").listFiles()) {
      try {
        helpers +=
            Files.readString(task.toPath().resolve("comm")).matches("lapidary-\\d+\n") ? 1 : 0;
      } catch (IOException endedMeanwhile) {
        continue;
      }
    }
    return helpers;
  }

  private static void collectOldClassLoaders(SolrProcess solr) throws Exception {
    Path jcmd = Build.serverJava().resolveSibling("jcmd");
    Command.output(jcmd.toString(), "" + solr.pid(), "GC.run");
  }

  /** Solr closes a replaced core after it has answered the reload. */
  private static void assertSettlesAt(long expected, LongSupplier actual)
      throws InterruptedException {
    for (int tries = 0; tries < 200 && actual.getAsLong() != expected; tries++) {
      Thread.sleep(50);
    }
    assertEquals(expected, actual.getAsLong());
  }
}
