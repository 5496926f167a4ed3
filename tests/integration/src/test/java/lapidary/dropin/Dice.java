package lapidary.dropin;

import java.util.List;
import java.util.Random;

/** Seeded choices. */
public final class Dice {
  private final Random random = new Random(Long.getLong("tests.seed", 1) * 0x9E3779B97F4A7C15L);

  public int below(int bound) {
    return random.nextInt(bound);
  }

  public boolean oneIn(int times) {
    return below(times) == 0;
  }

  /** Favours small numbers, as the words of a text do. */
  public int skewedBelow(int bound) {
    return (int) (bound * Math.pow(random.nextDouble(), 3));
  }

  public <T> T among(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  public Object of(Object... choices) {
    return choices[below(choices.length)];
  }
}
