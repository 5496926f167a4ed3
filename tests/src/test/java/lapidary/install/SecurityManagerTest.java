package lapidary.install;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assume.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.FileTrees;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import org.junit.Before;
import org.junit.Test;

/** Under a policy like Solr's, the grant that opens docs/install.md is needed, and is enough. */
public class SecurityManagerTest {
  private static final String GRANT =
      FileTrees.read(Build.root().resolve("docs/install.md")).split("```")[1].trim();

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

  private static SolrProcess start(SolrHome home, String grant) throws IOException {
    StringBuilder policy = new StringBuilder(grant).append('\n');
    try (InputStream solrs = SecurityManagerTest.class.getResourceAsStream("solr.policy")) {
      policy.append(new String(solrs.readAllBytes(), UTF_8));
    }
    // An installed Solr has these files below solr.install.dir.
    List<String> readable =
        new ArrayList<>(List.of(Build.solrClasspath().split(File.pathSeparator)));
    readable.add(Build.root().resolve("tests/build") + File.separator + "-");
    for (String file : readable) {
      policy
          .append("grant { permission java.io.FilePermission ")
          .append(Json.write(file))
          .append(", \"read\"; };\n");
    }
    Path file = home.dir().resolve("security.policy");
    FileTrees.write(file, policy.toString());
    return SolrProcess.on(home)
        .quickStart()
        .jvmFlags("-Djava.security.manager")
        .property("java.security.policy", file)
        .start();
  }
}
