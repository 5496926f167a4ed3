package lapidary.lucene.engine.jni;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import org.apache.lucene.util.Version;

/** Which release of Lapidary this is, and whether it fits the class path that it is on. */
public final class Release {
  private static final String VERSION_FILE = "lapidary/version.txt";

  public static final String VERSION = read(Release.class.getResource("/" + VERSION_FILE));

  private Release() {}

  /** Throws an {@link IllegalStateException} that names the cause and the cure. */
  static void check() {
    if (Version.LATEST.major != LuceneMajor.NUMBER) {
      throw new IllegalStateException(
          String.format(
              "This Lapidary is made for Lucene %s, and runs on Lucene %s. Use"
                  + " lapidary:lapidary-lucene on Lucene 9.12, and lapidary:lapidary-lucene10 on"
                  + " Lucene 10.",
              LuceneMajor.NUMBER, Version.LATEST));
    }
    try {
      for (URL file : Collections.list(Release.class.getClassLoader().getResources(VERSION_FILE))) {
        if (!read(file).equals(VERSION)) {
          throw new IllegalStateException(
              String.format(
                  "Lapidary %s and %s are both installed, the latter as %s. Delete all files of"
                      + " the older one, and restart.",
                  VERSION, read(file), file.getPath().replaceAll("^file:|!/.*", "")));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String read(URL file) {
    try {
      URLConnection connection = file.openConnection();
      // A cached connection would keep the jar open, and outlive a file that is replaced.
      connection.setUseCaches(false);
      try (InputStream version = connection.getInputStream()) {
        return new String(version.readAllBytes(), StandardCharsets.UTF_8).trim();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
