package lapidary.install;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import lapidary.harness.Build;
import lapidary.harness.Json;

/** A security policy that grants no more than Solr's own. */
public final class SolrPolicy {
  private SolrPolicy() {}

  public static String text() throws IOException {
    StringBuilder policy = new StringBuilder();
    try (InputStream solrs = SolrPolicy.class.getResourceAsStream("solr.policy")) {
      policy.append(new String(solrs.readAllBytes(), UTF_8));
    }
    // An installed Solr has these files below solr.install.dir.
    List<String> readable =
        new ArrayList<>(List.of(Build.solrClasspath().split(File.pathSeparator)));
    readable.add(Build.root().resolve("tests") + File.separator + "-");
    for (String file : readable) {
      policy
          .append("grant { permission java.io.FilePermission ")
          .append(Json.write(file))
          .append(", \"read\"; };\n");
    }
    return policy.toString();
  }
}
