package lapidary.install;

import static org.junit.Assert.assertNotEquals;

import java.io.File;
import java.util.Arrays;
import java.util.stream.Collectors;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Params;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.Test;

/** Solr has {@code lucene-facet} only as the dependency of a dependency. */
public class WithoutLuceneFacetTest {
  @Test
  public void everythingWorks() {
    String jars =
        Arrays.stream(Build.solrClasspath().split(File.pathSeparator))
            .filter(jar -> !new File(jar).getName().startsWith("lucene-facet"))
            .collect(Collectors.joining(File.pathSeparator));
    assertNotEquals(Build.solrClasspath(), jars);
    SolrHome home = SolrHome.create(Build.workDir("install-no-lucene-facet"));
    try (SolrProcess solr = SolrProcess.on(home).classpath(jars).quickStart().start()) {
      Shirts.assertEveryFeature(
          Shirts.addTo(solr.createCore("shop", ConfigSet.demo())), Params.of());
    }
  }
}
