package lapidary.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Runs a copy of gradlew with a PATH of its own, against a release served on loopback. */
public class GradlewTest {
  private static final List<String> TOOLS =
      List.of("dirname sed tr mkdir mktemp rm mv chmod cp curl wget sha256sum shasum".split(" "));
  private static final String GRADLE = "#!/bin/sh\nprintf 'gradle'; printf ' [%s]' \"$@\"\n";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private final AtomicInteger downloads = new AtomicInteger();
  private HttpServer server;
  private byte[] release;
  private Path project;
  private Path bin;
  private Path gradleHome;

  @Before
  public void setUp() throws Exception {
    assumeTrue("gradlew is a shell script", Files.exists(Path.of("/bin/sh")));
    project = folder.newFolder("a project").toPath();
    bin = folder.newFolder("bin").toPath();
    gradleHome = folder.newFolder("gradle home").toPath();
    Files.copy(Build.root().resolve("gradlew"), project.resolve("gradlew"));
    for (String tool : TOOLS) {
      link(tool);
    }
    script("id", "#!/bin/sh\necho 1000\n");
    serveRelease();
    String checksum =
        String.format(
            "%064x", new BigInteger(1, MessageDigest.getInstance("SHA-256").digest(release)));
    nameRelease("/gradle-1.0-bin.zip", checksum);
  }

  @After
  public void stopServer() {
    if (server != null) {
      server.stop(0);
    }
  }

  @Test
  public void prefersTheGradleOnThePath() throws Exception {
    script("gradle", GRADLE);
    assertEquals(gradleRun(), gradlew(0));
    assertEquals(0, downloads.get());
  }

  @Test
  public void installsThePackageForRootOnDebian() throws Exception {
    script("id", "#!/bin/sh\necho 0\n");
    script("packaged", GRADLE);
    script(
        "apt-get",
        "#!/bin/sh\n"
            + "case \"$*\" in install*gradle) cp \"$PATH/packaged\" \"$PATH/gradle\";; esac\n");
    String output = gradlew(0);
    assertTrue(output, output.contains("installing Debian's package"));
    assertTrue(output, output.endsWith(gradleRun()));
    assertEquals(0, downloads.get());
  }

  @Test
  public void downloadsTheReleaseOnceForOtherUsers() throws Exception {
    script("apt-get", "#!/bin/sh\nexit 100\n");
    String output = gradlew(0);
    assertTrue(output, output.endsWith(gradleRun()));
    assertEquals(gradleRun(), gradlew(0));
    assertEquals(1, downloads.get());
  }

  @Test
  public void refusesAReleaseWithAnotherChecksum() throws Exception {
    nameRelease("/gradle-1.0-bin.zip", "0".repeat(64));
    String output = gradlew(1);
    assertTrue(output, output.contains("not the published " + "0".repeat(64)));
    assertFalse(output, output.contains(gradleRun()));
    try (Stream<Path> kept = Files.list(gradleHome.resolve("lapidary"))) {
      assertEquals(0, kept.count());
    }
  }

  @Test
  public void saysWhatToDoWhenTheDownloadFails() throws Exception {
    nameRelease("/absent.zip", "0".repeat(64));
    String output = gradlew(1);
    assertTrue(output, output.contains("absent.zip; put gradle on the PATH"));
  }

  private String gradleRun() {
    return "gradle [-p] [" + project + "] [check] [two words]";
  }

  private String gradlew(int expectedStatus) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder("/bin/sh", project.resolve("gradlew").toString(), "check", "two words");
    builder.environment().clear();
    builder.environment().put("PATH", bin.toString());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("GRADLE_USER_HOME", gradleHome.toString());
    Process process = builder.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertEquals(output, expectedStatus, process.waitFor());
    return output;
  }

  private void serveRelease() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry("gradle-1.0/bin/gradle"));
      zip.write(GRADLE.getBytes(UTF_8));
    }
    release = bytes.toByteArray();
    server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/gradle-1.0-bin.zip",
        exchange -> {
          downloads.incrementAndGet();
          exchange.sendResponseHeaders(200, release.length);
          exchange.getResponseBody().write(release);
          exchange.close();
        });
    server.start();
  }

  private void nameRelease(String path, String checksum) {
    String url = "http\\://127.0.0.1\\:" + server.getAddress().getPort() + path;
    FileTrees.write(
        project.resolve("gradle/wrapper/gradle-wrapper.properties"),
        "distributionUrl=" + url + "\ndistributionSha256Sum=" + checksum + "\n");
  }

  private void script(String name, String text) {
    FileTrees.write(bin.resolve(name), text);
    assertTrue(bin.resolve(name).toFile().setExecutable(true));
  }

  private void link(String tool) throws IOException {
    for (String dir : System.getenv("PATH").split(File.pathSeparator)) {
      if (Files.isExecutable(Path.of(dir, tool))) {
        Files.createSymbolicLink(bin.resolve(tool), Path.of(dir, tool));
        return;
      }
    }
  }
}
