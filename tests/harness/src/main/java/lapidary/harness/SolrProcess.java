package lapidary.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A running Solr in a JVM of its own, on the loopback address. It ends when this JVM does. */
public final class SolrProcess implements AutoCloseable {
  private static final long STOP_MILLIS = 30_000;

  private final SolrHome home;
  private final Process process;
  private final int port;
  private final Path log;
  private final Http http;
  final FaultWatch faults;

  SolrProcess(SolrHome home, Process process, int port, Path log) {
    this.home = home;
    this.process = process;
    this.port = port;
    this.log = log;
    this.faults = new FaultWatch(log);
    this.http = new Http(url());
  }

  public static SolrLauncher on(SolrHome home) {
    return new SolrLauncher(home);
  }

  public SolrHome home() {
    return home;
  }

  public long pid() {
    return process.pid();
  }

  public int port() {
    return port;
  }

  public String url() {
    return "http://127.0.0.1:" + port + "/solr";
  }

  /** For requests to the node, such as {@code /admin/metrics}. */
  public Http http() {
    return http;
  }

  /** All that the process has printed so far. */
  public String log() {
    return FileTrees.read(log);
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** A core, or a collection, that exists already. */
  public Core core(String name) {
    return new Core(this, name);
  }

  public Core createCore(String name, ConfigSet config) {
    tryCreateCore(name, config).ok();
    return core(name);
  }

  /** Returns Solr's answer even when it refuses the core. */
  public Response tryCreateCore(String name, ConfigSet config) {
    home.configure(name, config);
    return http.post("/admin/cores", Params.of("action", "CREATE", "name", name));
  }

  /** Sends one byte to the main class. */
  void signal(int value) {
    try {
      process.getOutputStream().write(value);
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Ends the process as a crash would. */
  public void kill() {
    endsWithin(process.destroyForcibly(), STOP_MILLIS);
  }

  /** Shuts Solr down in good order. */
  @Override
  public void close() {
    try {
      process.getOutputStream().close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      if (!endsWithin(process, STOP_MILLIS)) {
        kill();
      }
    }
  }

  static boolean endsWithin(Process process, long millis) {
    try {
      return process.waitFor(millis, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      process.destroyForcibly();
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while waiting for Solr", e);
    }
  }
}
