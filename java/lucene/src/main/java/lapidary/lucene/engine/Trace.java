package lapidary.lucene.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** How some counting was done. */
public final class Trace {
  /** In the order of the bits of Rust's {@code Kernel}. */
  private static final List<String> KERNELS =
      List.of("stamp", "bitwise", "histogram", "sort", "complement", "leaders", "joint");

  public final List<String> kernels = new ArrayList<>();
  public final int cacheHits;

  /** For each field, where its values came from and why. The text is made only when asked for. */
  public final Map<String, Supplier<String>> choices;

  Trace(long packed, Map<String, Supplier<String>> choices) {
    this.choices = choices;
    for (int bit = 0; bit < KERNELS.size(); bit++) {
      if ((packed >> bit & 1) != 0) {
        kernels.add(KERNELS.get(bit));
      }
    }
    cacheHits = (int) (packed >>> 32);
  }
}
