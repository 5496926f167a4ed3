package lapidary.harness;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/**
 * The main class of a forked Solr. It reaches {@code JettySolrRunner} by reflection, because that
 * class has moved between the releases that it must start.
 */
final class SolrMain {
  private static final long SHUTDOWN_MILLIS = 20_000;

  private SolrMain() {}

  /** Takes the Solr home, the port (0 for any), and the file in which to announce the port. */
  public static void main(String[] args) {
    int status = 0;
    try {
      serve(args[0], Integer.parseInt(args[1]), Path.of(args[2]));
    } catch (ReflectiveOperationException | IOException | RuntimeException e) {
      e.printStackTrace();
      status = 1;
    }
    System.exit(status);
  }

  private static void serve(String home, int port, Path portFile)
      throws ReflectiveOperationException, IOException {
    String runnerPackage = runnerPackage();
    Class<?> configClass = Class.forName(runnerPackage + ".JettyConfig");
    Object builder = configClass.getMethod("builder").invoke(null);
    builder.getClass().getMethod("setPort", int.class).invoke(builder, port);
    Object runner =
        Class.forName(runnerPackage + ".JettySolrRunner")
            .getConstructor(String.class, configClass)
            .newInstance(home, call(builder, "build"));
    call(runner, "start");

    announcePort(runner, portFile);

    // The parent holds the other end of this pipe, which closes however the parent ends.
    System.in.transferTo(OutputStream.nullOutputStream());
    haltIfShutdownHangs();
    call(runner, "stop");
  }

  static void announcePort(Object runner, Path portFile)
      throws ReflectiveOperationException, IOException {
    Path draft = Path.of(portFile + ".tmp");
    Files.writeString(draft, call(runner, "getLocalPort").toString());
    Files.move(draft, portFile, StandardCopyOption.ATOMIC_MOVE);
  }

  static String runnerPackage() {
    boolean solr9 =
        SolrMain.class.getResource("/org/apache/solr/embedded/JettyConfig.class") != null;
    return solr9 ? "org.apache.solr.embedded" : "org.apache.solr.client.solrj.embedded";
  }

  static Object call(Object target, String method) throws ReflectiveOperationException {
    return target.getClass().getMethod(method).invoke(target);
  }

  private static void haltIfShutdownHangs() {
    Runnable watch =
        () -> {
          try {
            Thread.sleep(SHUTDOWN_MILLIS);
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
          Runtime.getRuntime().halt(1);
        };
    new Thread(watch, "shutdown-watch").start();
  }
}
