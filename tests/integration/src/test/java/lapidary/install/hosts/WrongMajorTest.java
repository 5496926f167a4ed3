package lapidary.install.hosts;

import static org.junit.Assert.assertTrue;

import java.nio.file.Path;
import java.util.List;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.FileTrees;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.Test;

/** Each line of the config, with the jar for the other major of Solr. */
public class WrongMajorTest {
  private static final List<String> LINES =
      List.of(
          "<searchComponent name='facet' class='lapidary.solr.FacetComponent'/>",
          "<searchComponent name='facet_module' class='lapidary.solr.JsonFacetComponent'/>",
          "<searchComponent name='stats' class='lapidary.solr.StatsComponent'/>",
          "<searchComponent name='old' class='lapidary.solr.BlockJoinFacetComponent'/>",
          "<queryParser name='tree' class='lapidary.solr.TreeQParserPlugin'/>");

  @Test
  public void theCoreDoesNotLoadAndTheErrorNamesTheRightJar() {
    SolrHome home = SolrHome.withoutPlugin(Build.workDir("wrong-major"));
    FileTrees.mirror(Path.of(System.getProperty("lapidary.otherMajor")), home.lib());
    String right = Build.plugin().toFile().list()[0];
    try (SolrProcess solr = SolrProcess.on(home).quickStart().start()) {
      for (String line : LINES) {
        ConfigSet config = ConfigSet.stock().withSolrconfig(line);
        String error = solr.tryCreateCore("core" + LINES.indexOf(line), config).errorMessage();
        assertTrue(error, error.contains("put " + right + " in their place"));
      }
    }
  }
}
