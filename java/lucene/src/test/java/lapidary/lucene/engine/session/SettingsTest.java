package lapidary.lucene.engine.session;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import java.util.List;
import org.junit.Test;

/** A bad system property keeps the engine from starting, until it is mended. */
public class SettingsTest {
  @Test
  public void switches() {
    for (String property : List.of("lapidary.vectors", "lapidary.hugePages")) {
      for (String value : List.of("", "no", "0")) {
        assertRefused(property, value, "true or false");
      }
      assertStarts(property, "false");
    }
  }

  @Test
  public void numbers() {
    for (String value : List.of("", "0", "-1", "1.5", "2g", "9".repeat(19))) {
      assertRefused("lapidary.threads", value, "a whole number from 1 to 4096");
      assertRefused("lapidary.memoryMB", value, "a whole number from 1 to 1073741824");
    }
    assertEquals(7 << 20, assertStarts("lapidary.memoryMB", " 7 ").budgetBytes);
  }

  private static void assertRefused(String property, String value, String cure) {
    assertEquals(
        "The system property " + property + " is '" + value + "'. Set it to " + cure + ".",
        assertThrows(IllegalStateException.class, () -> assertStarts(property, value))
            .getMessage());
  }

  private static Usage assertStarts(String property, String value) {
    System.setProperty(property, value);
    try (Engine engine = Engine.acquire()) {
      return engine.usage();
    } finally {
      System.clearProperty(property);
    }
  }
}
