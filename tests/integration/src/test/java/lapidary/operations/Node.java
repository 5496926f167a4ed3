package lapidary.operations;

import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.harness.FileTrees;
import lapidary.harness.Params;
import lapidary.harness.Patience;
import lapidary.harness.SolrProcess;

/** What can be seen of a Solr from outside. */
final class Node {
  private Node() {}

  static JsonNode metrics(SolrProcess solr, String core, String component) {
    String name = "QUERY." + component + ".lapidary";
    return solr.http()
        .get("/admin/metrics", Params.of("group", "core", "prefix", name))
        .json()
        .requiredAt("/metrics/solr.core." + core + "/" + name);
  }

  /** One of the figures that all cores of a node share. */
  static long metric(SolrProcess solr, String name) {
    return metrics(solr, "small", "facet").required(name).asLong();
  }

  static List<String> logLines(SolrProcess solr, String pattern) {
    return solr.log()
        .lines()
        .filter(Pattern.compile(pattern).asPredicate())
        .collect(Collectors.toList());
  }

  static boolean showsProcesses() {
    return Files.isDirectory(Path.of("/proc/self/task"));
  }

  /** Without the files that are mapped, such as the index. */
  static long residentMegabytes(SolrProcess solr) {
    String status = FileTrees.read(Path.of("/proc/" + solr.pid() + "/status"));
    return Long.parseLong(status.replaceAll("(?s).*RssAnon:\\s*(\\d+).*", "$1")) / 1024;
  }

  /** What the process may hold for a budget. */
  static long mostResidentMegabytes(int budgetMb) {
    return budgetMb + budgetMb / 4 + 64;
  }

  /** Native threads are unknown to the JVM, so the system is asked. */
  static long nativeThreads(SolrProcess solr) {
    try (Stream<Path> threads = Files.list(Path.of("/proc/" + solr.pid() + "/task"))) {
      return threads.filter(thread -> name(thread).startsWith("lapidary")).count();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Unloads both cores, and fails if native memory or threads outlive them. */
  static void assertLeavesNothing(SolrProcess solr) {
    solr.core("large").unload();
    solr.core("small").unload();
    String farewell = "INFO .*Plugin .*bytes";
    Patience.await("a line on the bytes left", () -> !logLines(solr, farewell).isEmpty());
    List<String> lines = logLines(solr, farewell);
    assertTrue(lines.toString(), lines.size() == 1 && lines.get(0).matches(".* 0 .*bytes.*"));
    if (showsProcesses()) {
      Patience.await("the end of the native threads", () -> nativeThreads(solr) == 0);
    }
  }

  /** Starts the tasks at the same moment, each on a thread of its own, and waits for all. */
  static void together(List<Runnable> tasks) throws InterruptedException, ExecutionException {
    ExecutorService threads = Executors.newCachedThreadPool();
    CyclicBarrier start = new CyclicBarrier(tasks.size());
    List<Callable<Void>> calls = new ArrayList<>();
    for (Runnable task : tasks) {
      calls.add(
          () -> {
            start.await();
            task.run();
            return null;
          });
    }
    try {
      for (Future<Void> call : threads.invokeAll(calls)) {
        call.get();
      }
    } finally {
      threads.shutdown();
    }
  }

  private static String name(Path thread) {
    try {
      return Files.readString(thread.resolve("comm"));
    } catch (IOException ended) {
      return "";
    }
  }
}
