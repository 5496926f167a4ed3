package lapidary.lucene.engine.jni;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.security.CodeSource;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/**
 * Finds and loads the native library, once per class loader. The process maps what it loads, and
 * dies if that file is then overwritten, so it loads a private copy where it can.
 */
@SuppressWarnings("restricted") // Loading a library is what this class is for.
public final class NativeLibrary {
  private static final String FILE_NAME = System.mapLibraryName("lapidary");

  private static Path loaded;

  /** Why the installed file itself is in use, or null where a copy is. */
  private static String whyInPlace;

  private NativeLibrary() {}

  /** Throws an {@link IllegalStateException} that names the cause and the cure. */
  public static synchronized void load() {
    if (loaded == null) {
      Release.check();
      Path file = installedFile();
      try {
        loadCopy(file);
      } catch (IllegalStateException noCopy) {
        if (file == null || !loadInPlace(file)) {
          throw noCopy;
        }
        whyInPlace = noCopy.getMessage();
      }
      loaded = file == null ? Paths.get(FILE_NAME) : file;
    }
    String actual = libraryVersion();
    if (!Release.VERSION.equals(actual)) {
      throw new IllegalStateException(
          "The native library "
              + loaded
              + " has version "
              + actual
              + ", but the jar has version "
              + Release.VERSION
              + ". Replace the library with the one that came with the jar, or delete it and"
              + " any -Dlapidary.library to use the one inside the jar, and restart.");
    }
  }

  public static synchronized String whyInPlace() {
    return whyInPlace;
  }

  private static String libraryVersion() {
    try {
      return Native.version();
    } catch (UnsatisfiedLinkError e) {
      throw LoadFailure.ofStranger(loaded, e);
    }
  }

  private static Path installedFile() {
    String named = System.getProperty("lapidary.library");
    if (named != null) {
      return Paths.get(named).toAbsolutePath();
    }
    try {
      CodeSource jar = NativeLibrary.class.getProtectionDomain().getCodeSource();
      if (jar == null || !"file".equals(jar.getLocation().getProtocol())) {
        return null;
      }
      Path beside = Paths.get(jar.getLocation().toURI()).resolveSibling(FILE_NAME);
      return Files.isRegularFile(beside) ? beside : null;
    } catch (URISyntaxException | SecurityException cannotLookBesideJar) {
      return null;
    }
  }

  /** Returns false if another class loader has the file, which the JVM lets only one have. */
  private static boolean loadInPlace(Path file) {
    try {
      System.load(file.toString());
      return true;
    } catch (UnsatisfiedLinkError | SecurityException e) {
      if (String.valueOf(e.getMessage()).contains("another classloader")) {
        return false;
      }
      throw LoadFailure.explain(file, false, e);
    }
  }

  /** Loads a private copy of the file, or of the library inside the jar if it is null. */
  private static void loadCopy(Path file) {
    Path folder =
        Paths.get(System.getProperty("lapidary.tmpdir", System.getProperty("java.io.tmpdir")));
    Path copy = null;
    try (InputStream library = file == null ? bundled() : Files.newInputStream(file)) {
      copy = Files.createTempFile(folder, "lapidary-", "-" + FILE_NAME).toAbsolutePath();
      // Writing into the file keeps the owner-only permissions that it was created with.
      try (OutputStream out = Files.newOutputStream(copy)) {
        library.transferTo(out);
      }
      try {
        System.load(copy.toString());
      } catch (UnsatisfiedLinkError | SecurityException e) {
        throw LoadFailure.explain(copy, true, e);
      }
    } catch (IOException | SecurityException e) {
      throw LoadFailure.ofCopying(folder, e);
    } finally {
      // Windows keeps a loaded file; elsewhere the mapping outlives its name.
      // A profiler reads the names of functions from the file, and so needs it kept.
      if (copy != null
          && !Boolean.getBoolean("lapidary.keepLibraryCopy")
          && !copy.toFile().delete()) {
        deleteOldCopies(folder);
      }
    }
  }

  /** Those of earlier processes. One in use cannot be deleted, and a new one may be loaded soon. */
  private static void deleteOldCopies(Path folder) {
    long old = System.currentTimeMillis() - TimeUnit.HOURS.toMillis(1);
    File[] copies =
        folder.toFile().listFiles((in, name) -> name.matches("lapidary-\\d+-" + FILE_NAME));
    for (File copy : Objects.requireNonNullElse(copies, new File[0])) {
      if (copy.lastModified() < old) {
        copy.delete();
      }
    }
  }

  private static InputStream bundled() {
    InputStream library =
        NativeLibrary.class.getResourceAsStream("/lapidary/native/" + platform() + "/" + FILE_NAME);
    if (library == null) {
      throw new IllegalStateException(
          "The jar holds no native library for "
              + platform()
              + ". Build one on this platform with"
              + " ./gradlew dist, and put "
              + FILE_NAME
              + " beside the jar or name it in"
              + " -Dlapidary.library.");
    }
    return library;
  }

  public static String platform() {
    String name = System.getProperty("os.name").toLowerCase(Locale.ROOT);
    String os = name.startsWith("mac") ? "macos" : name.startsWith("windows") ? "windows" : name;
    String arch = System.getProperty("os.arch");
    return os + "-" + Map.of("amd64", "x86_64", "arm64", "aarch64").getOrDefault(arch, arch);
  }
}
