package lapidary.lucene.engine.jni;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Words the JVM's refusal to load the library as a cause and a cure. */
final class LoadFailure {
  private static final Map<Integer, String> ELF_MACHINES =
      Map.of(0x03, "x86", 0x28, "arm", 0x3e, "x86_64", 0xb7, "aarch64");

  private LoadFailure() {}

  static IllegalStateException explain(Path file, boolean isCopy, Throwable refusal) {
    return failure(
        "Cannot load the native library " + file + ": " + diagnose(file, isCopy, refusal), refusal);
  }

  static IllegalStateException ofCopying(Path folder, Exception refusal) {
    return failure(
        "Cannot copy the native library into "
            + folder
            + ". Set -Dlapidary.tmpdir to an existing folder that this process may write to.",
        refusal);
  }

  static IllegalStateException ofStranger(Path file, UnsatisfiedLinkError refusal) {
    return failure(
        "The native library "
            + file
            + " is not Lapidary's. Replace it with the one that came with"
            + " the jar, or point -Dlapidary.library at that one, and restart.",
        refusal);
  }

  private static IllegalStateException failure(String message, Throwable refusal) {
    // Solr shows operators the innermost cause, so the JVM's own words must not be one.
    IllegalStateException failure = new IllegalStateException(message + " (" + refusal + ")");
    failure.addSuppressed(refusal);
    return failure;
  }

  private static String diagnose(Path file, boolean isCopy, Throwable refusal) {
    if (refusal instanceof SecurityException) {
      return "the security manager refuses it. Add this line to the policy file, which in Solr is"
          + " server/etc/security.policy, and restart:"
          + " grant { permission java.lang.RuntimePermission \"loadLibrary.*\"; };";
    }
    if (!isReadable(file)) {
      return "there is no such readable file. Correct -Dlapidary.library, or leave it out.";
    }
    String machine = elfMachine(file);
    if (machine != null && !NativeLibrary.platform().endsWith("-" + machine)) {
      return "it was built for the CPU "
          + machine
          + ", and this JVM runs on "
          + NativeLibrary.platform()
          + ". Build it on this platform with ./gradlew dist, and replace the file or name the new"
          + " one in -Dlapidary.library.";
    }
    if (String.valueOf(refusal.getMessage()).contains("failed to map segment")) {
      return "its folder is mounted noexec. "
          + (isCopy
              ? "Set -Dlapidary.tmpdir to a folder where programs may run."
              : "Move it to a folder where programs may run, and name it in -Dlapidary.library.");
    }
    if (String.valueOf(refusal.getMessage()).contains("GLIBC_")) {
      return "it needs a newer glibc than this system has. Build it with ./gradlew dist -Pportable,"
          + " or on this system, and replace the file.";
    }
    return "it is damaged, or was built for another system than "
        + NativeLibrary.platform()
        + ". Build it on this platform with ./gradlew dist, and replace the file or name the new"
        + " one in -Dlapidary.library.";
  }

  private static boolean isReadable(Path file) {
    try {
      return Files.isReadable(file);
    } catch (SecurityException outsideThePolicy) {
      return false;
    }
  }

  /** The CPU that an ELF header names, or null if the file has none. */
  private static String elfMachine(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      ByteBuffer header = ByteBuffer.wrap(in.readNBytes(20));
      if (header.limit() < 20 || header.getInt(0) != 0x7f454c46) {
        return null;
      }
      header.order(header.get(5) == 1 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
      int machine = Short.toUnsignedInt(header.getShort(18));
      return ELF_MACHINES.getOrDefault(machine, "number " + machine);
    } catch (IOException unreadable) {
      return null;
    }
  }
}
