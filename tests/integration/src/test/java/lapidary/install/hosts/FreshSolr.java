package lapidary.install.hosts;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import lapidary.harness.Build;
import lapidary.harness.FileTrees;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrLauncher;
import lapidary.harness.SolrProcess;
import lapidary.install.Command;
import lapidary.install.SolrPolicy;

/**
 * The folder of a freshly unpacked Solr, and a shell in it. Solr's jars are published without its
 * script, policy and {@code _default} config set. So this class plays {@code bin/solr}, and the
 * other two are our own, with the features of Solr's that a first install meets.
 */
final class FreshSolr implements AutoCloseable {
  /** An embedded ZooKeeper listens this far above Solr. */
  private static final int ZOOKEEPER_OFFSET = 1000;

  final Path folder;
  private final SolrHome home;
  private final Path policy;
  private final Path defaults;
  private final int port = freePorts();
  private SolrProcess solr;

  /** With the jar in the folder, as it was downloaded. */
  FreshSolr(String name) throws IOException {
    folder = Build.workDir(name);
    FileTrees.delete(folder);
    FileTrees.mirror(Build.plugin(), folder);
    home = SolrHome.withoutPlugin(folder.resolve("server/solr"));
    FileTrees.write(home.dir().resolve("zoo.cfg"), "tickTime=2000\nforceSync=no\n");
    policy = folder.resolve("server/etc/security.policy");
    FileTrees.write(policy, SolrPolicy.text());
    defaults = Files.createDirectories(home.dir().resolve("configsets/_default/conf"));
    for (String file : List.of("solrconfig.xml", "managed-schema.xml")) {
      try (InputStream content = FreshSolr.class.getResourceAsStream("schemaless/" + file)) {
        Files.copy(content, defaults.resolve(file));
      }
    }
    // So that localhost:8983 is this Solr, and never one that the machine's owner runs.
    FileTrees.write(
        folder.resolve(".curlrc"),
        "connect-to = \"::127.0.0.1:" + port + "\"\nnoproxy = \"*\"\nsilent\nshow-error\n");
  }

  SolrProcess process() {
    return solr;
  }

  /** Runs one command, and returns what it prints. */
  String run(String command) {
    if (!command.startsWith("bin/solr ")) {
      ProcessBuilder shell = new ProcessBuilder("sh", "-ec", command).directory(folder.toFile());
      shell.environment().put("CURL_HOME", folder.toString());
      return Command.output(shell);
    } else if (command.matches("bin/solr create -c \\w+")) {
      return create(command.substring(command.lastIndexOf(' ') + 1));
    } else if (command.matches("bin/solr (re)?start( -c)?")) {
      close();
      start(command.endsWith(" -c"));
    } else {
      throw new IllegalArgumentException("This stand-in does not know: " + command);
    }
    return "";
  }

  private void start(boolean isCloud) {
    SolrLauncher launcher =
        SolrProcess.on(home)
            .quickStart()
            .port(port)
            .jvmFlags("-Djava.security.manager")
            .property("java.security.policy", policy)
            .property("solr.install.dir", folder)
            .property("solr.default.confdir", defaults);
    if (isCloud) {
      launcher.property("zkRun", "").property("zookeeper.admin.enableServer", false);
    }
    solr = launcher.start();
  }

  /** The script hands this command to Solr's own class. */
  private String create(String name) {
    return Command.output(
        Build.serverJava().toString(),
        "-XX:TieredStopAtLevel=1",
        "-Dsolr.install.dir=" + folder,
        "-cp",
        Build.solrClasspath(),
        "org.apache.solr.cli.SolrCLI",
        "create",
        "-c",
        name,
        "--solr-url",
        "http://127.0.0.1:" + port);
  }

  private static int freePorts() {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    for (int tries = 1; ; tries++) {
      try (ServerSocket upper = new ServerSocket(0, 1, loopback);
          ServerSocket lower =
              new ServerSocket(upper.getLocalPort() - ZOOKEEPER_OFFSET, 1, loopback)) {
        return lower.getLocalPort();
      } catch (IOException taken) {
        if (tries == 20) {
          throw new UncheckedIOException(taken);
        }
      }
    }
  }

  @Override
  public void close() {
    if (solr != null) {
      solr.close();
    }
  }
}
