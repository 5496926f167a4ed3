package lapidary.solr.component;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.security.CodeSource;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import lapidary.lucene.engine.session.Engine;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The JVM reads a class from its jar when it is first needed, and by then an upgrade may have been
 * copied over the jar. So all are read at the start.
 */
final class OwnClasses {
  private static final Logger log = LoggerFactory.getLogger(OwnClasses.class);

  /** The Lucene API is left out: Solr does not use it, and may lack the jars that it needs. */
  private static final Pattern USED =
      Pattern.compile("(lapidary/(?:solr|lucene/engine)/.*)\\.class");

  private OwnClasses() {}

  static void load() {
    for (Class<?> member : List.of(OwnClasses.class, Engine.class)) {
      try {
        CodeSource source = member.getProtectionDomain().getCodeSource();
        if (source != null && source.getLocation().getProtocol().equals("file")) {
          loadFrom(new File(source.getLocation().toURI()), member.getClassLoader());
        }
      } catch (IOException | URISyntaxException | ClassNotFoundException | SecurityException e) {
        log.warn(
            "Lapidary cannot list its classes. Stop the node before replacing its jars: {}",
            e.toString());
      }
    }
  }

  private static void loadFrom(File jar, ClassLoader loader)
      throws IOException, ClassNotFoundException {
    try (ZipFile zip = new ZipFile(jar)) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        Matcher name = USED.matcher(entry.getName());
        if (name.matches()) {
          Class.forName(name.group(1).replace('/', '.'), false, loader);
        }
      }
    }
  }
}
