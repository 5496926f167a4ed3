package lapidary.install;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.FileTrees;
import lapidary.harness.Params;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.Before;
import org.junit.Test;

/** Under a policy like Solr's, the grant that opens docs/install.md is needed, and is enough. */
public class SecurityManagerTest {
  private static final String GRANT =
      FileTrees.read(Build.root().resolve("docs/install.md")).split("```")[1].trim();

  private static final String REFLECTION =
      "permission java.lang.reflect.ReflectPermission \"suppressAccessChecks\";";

  @Before
  public void javaHasASecurityManager() {
    assumeTrue("Java 24 removed the security manager.", Runtime.version().feature() < 24);
  }

  @Test
  public void withoutTheGrantTheErrorQuotesIt() throws IOException {
    try (SolrProcess solr = start(SolrHome.create(Build.workDir("install-refused")), "")) {
      Installs.assertRefused(
          solr, "shop", "security manager refuses", "server/etc/security.policy", GRANT);
    }
  }

  @Test
  public void withTheGrantEverythingWorks() throws IOException {
    SolrHome home = Installs.emptyHome("granted");
    Installs.intoCore(home, "shop");
    try (SolrProcess solr = start(home, GRANT)) {
      Core core = Shirts.addTo(solr.createCore("shop", ConfigSet.demo()));
      Shirts.assertEveryFeature(core, Params.of());
      Shirts.assertEveryFeature(core.reload(), Params.of());
    }
  }

  @Test
  public void aGrantForTheOneFileIsEnough() throws IOException {
    SolrHome home = SolrHome.create(Build.workDir("install-exact"));
    String grant = GRANT.replace("*", home.lib().resolve(Installs.LIBRARY).toString());
    try (SolrProcess solr = start(home, grant)) {
      Installs.assertLoads(solr, "shop");
    }
  }

  /** Only Solr's own jars may then look into its classes. */
  @Test
  public void privateMembersThatCannotBeReadSwitchOffOnlyTheirFeatures() throws IOException {
    StringBuilder grants = new StringBuilder(GRANT);
    List<String> trusted =
        new ArrayList<>(List.of(Build.solrClasspath().split(File.pathSeparator)));
    trusted.add(Build.root().resolve("tests/harness/build") + "/-");
    trusted.forEach(
        jar ->
            grants
                .append("grant codeBase \"file:")
                .append(jar)
                .append("\" {")
                .append(REFLECTION)
                .append("};"));
    SolrHome home = SolrHome.create(Build.workDir("install-unreadable"));
    try (SolrProcess solr = start(home, grants.toString(), REFLECTION)) {
      Core core = Shirts.addTo(solr.createCore("shop", ConfigSet.demo()));
      Shirts.assertColors(core.reload());
      Params json = Params.of("q", "*:*", "rows", 0, "json.facet", "{c:{terms:color_s}}");
      assertEquals(core.stock(json).json().get("facets"), core.select(json).json().get("facets"));
      Params joined = Shirts.COLORS.set("q", "{!parent which=type_s:shirt}size_s:L");
      assertEquals(Map.of("Blue", 2L), core.select(joined).facetField("color_s"));
      assertTrue(
          core.select(joined.set("child.facet.which"))
              .errorMessage()
              .contains("child.facet.which"));
      assertEquals(
          solr.log(),
          1,
          solr.log().lines().filter(line -> line.contains("cannot read some members")).count());
    }
  }

  private static SolrProcess start(SolrHome home, String grant) throws IOException {
    return start(home, grant, "");
  }

  private static SolrProcess start(SolrHome home, String grant, String withheld)
      throws IOException {
    Path file = home.dir().resolve("security.policy");
    FileTrees.write(file, grant + "\n" + SolrPolicy.text().replace(withheld, ""));
    return SolrProcess.on(home)
        .quickStart()
        .jvmFlags("-Djava.security.manager")
        .property("java.security.policy", file)
        .start();
  }
}
