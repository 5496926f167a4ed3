package lapidary.install;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.io.UncheckedIOException;

/** Runs a program that must succeed. */
public final class Command {
  private Command() {}

  public static String output(String... words) {
    return output(new ProcessBuilder(words));
  }

  public static String output(ProcessBuilder command) {
    try {
      Process process = command.redirectErrorStream(true).start();
      process.getOutputStream().close();
      String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertEquals(command.command() + "\n" + printed, 0, process.onExit().join().exitValue());
      return printed;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
