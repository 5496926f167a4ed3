package lapidary.install.hosts;

import static org.junit.Assert.assertEquals;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import lapidary.harness.Build;
import lapidary.harness.Cloud;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.FileTrees;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Patience;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;
import lapidary.install.Shirts;
import org.junit.Test;

/** The jar as a signed package, in a SolrCloud whose nodes have no other copy of the plugin. */
public class PackageLoaderTest {
  private static final String CLUSTER_API = "/____v2/cluster";

  @Test
  public void thePackageServesEveryFeature() throws Exception {
    SolrHome home = SolrHome.withoutPlugin(Build.workDir("package"));
    String solrconfig =
        FileTrees.read(Build.root().resolve("solr-config/demo/conf/solrconfig.xml"));
    ConfigSet config =
        ConfigSet.demo()
            .withFile("solrconfig.xml", solrconfig.replace("\"lapidary.", "\"lapidary:lapidary."));
    try (Cloud cloud = new Cloud(home, config, Map.of("enable.packages", "true"))) {
      KeyPair keys = KeyPairGenerator.getInstance("RSA").generateKeyPair();
      trust(home, keys);
      List<String> files = new ArrayList<>();
      for (File jar : Build.plugin().toFile().listFiles((folder, name) -> name.endsWith(".jar"))) {
        files.add(upload(cloud.process(), jar, keys));
        // Solr copies it to the other nodes in the background, and would verify a part of it.
        for (File node : nodes(home)) {
          File copy = new File(node, "filestore/lapidary/" + jar.getName());
          Patience.await(copy.toString(), () -> copy.length() == jar.length());
        }
      }
      Object add = Map.of("add", Map.of("package", "lapidary", "version", "1", "files", files));
      cloud.process().http().postJson(CLUSTER_API + "/package", Params.of(), Json.write(add)).ok();

      Core shop = cloud.createCollection("shop", List.of("a", "b"), 1);
      shop.http().postJson("/update", Params.of("_route_", "a"), Shirts.FIRST).ok();
      shop.http().postJson("/update", Params.of("_route_", "b"), Shirts.OTHERS).ok();
      Shirts.assertEveryFeature(shop.commit(), Params.of());

      Params reload = Params.of("action", "RELOAD", "name", "shop");
      cloud.process().http().post("/admin/collections", reload).ok();
      Shirts.assertEveryFeature(shop, Params.of());
    }
  }

  private static File[] nodes(SolrHome home) {
    return home.dir()
        .resolve("nodes")
        .toFile()
        .listFiles((folder, name) -> name.startsWith("node"));
  }

  /** Leaves the key where {@code bin/solr package add-key} does. */
  private static void trust(SolrHome home, KeyPair keys) throws IOException {
    for (File node : nodes(home)) {
      Path folder = Files.createDirectories(node.toPath().resolve("filestore/_trusted_/keys"));
      Files.write(folder.resolve("test.der"), keys.getPublic().getEncoded());
    }
  }

  private static String upload(SolrProcess solr, File jar, KeyPair keys) throws Exception {
    byte[] bytes = Files.readAllBytes(jar.toPath());
    Signature signer = Signature.getInstance("SHA1withRSA");
    signer.initSign(keys.getPrivate());
    signer.update(bytes);
    String signature =
        Params.of("sig", Base64.getEncoder().encodeToString(signer.sign())).encoded();
    String path = "/lapidary/" + jar.getName();
    HttpRequest put =
        HttpRequest.newBuilder(
                URI.create(solr.url() + CLUSTER_API + "/filestore/files" + path + "?" + signature))
            .version(HttpClient.Version.HTTP_1_1)
            .header("Content-Type", "application/octet-stream")
            .PUT(HttpRequest.BodyPublishers.ofByteArray(bytes))
            .build();
    HttpResponse<String> response =
        HttpClient.newHttpClient().send(put, HttpResponse.BodyHandlers.ofString());
    assertEquals(response.body(), 200, response.statusCode());
    return path;
  }
}
