package lapidary.harness;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Solr answers in place of a facet that faults, so a test could pass on Solr's answers alone. This
 * follows a node's log, and fails whoever is asking once it shows a fault that nobody injected.
 */
final class FaultWatch {
  private static final String FAULT = "Lapidary has a fault";
  private static final String INJECTED = "lapidary.inject";

  private final Path log;
  private long read;
  private boolean wasProvoked;

  FaultWatch(Path log) {
    this.log = log;
  }

  synchronized void check() {
    try {
      if (Files.size(log) > read) {
        inspect(unreadLines());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Whether any fault was injected, after which the node's metrics cannot be 0. */
  synchronized boolean wasProvoked() {
    check();
    return wasProvoked;
  }

  private String unreadLines() throws IOException {
    try (InputStream in = Files.newInputStream(log)) {
      long skipped = in.skip(read);
      String text = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
      String whole = text.substring(0, text.lastIndexOf('\n') + 1);
      read = skipped + whole.length();
      return whole;
    }
  }

  private void inspect(String lines) {
    for (int at = lines.indexOf(FAULT); at >= 0; at = lines.indexOf(FAULT, at + 1)) {
      if (!lines.substring(at, lines.indexOf('\n', at)).contains(INJECTED)) {
        throw new AssertionError(lines.substring(at, Math.min(lines.length(), at + 6000)));
      }
      wasProvoked = true;
    }
  }
}
