package lapidary.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Makes up visits. What a visitor ticks depends on what the site has shown. */
final class Visitors {
  private static final int MOST_TICKS = 3;
  private static final int VALUES_LOOKED_AT = 8;

  private final Site site;
  private final Client guide;
  private final Random random;

  /** The visitors look at the {@code guide}, which is none of the timed cores. */
  Visitors(Site site, Client guide, long seed) {
    this.site = site;
    this.guide = guide;
    this.random = new Random(seed);
  }

  List<Step> next() {
    Step step = Step.first(words());
    List<Step> steps = new ArrayList<>(List.of(step));
    int leastTicks = step.words.isEmpty() ? 1 : 0;
    for (int left = leastTicks + random.nextInt(MOST_TICKS + 1 - leastTicks); left > 0; left--) {
      List<Step> choices = ticksAfter(step);
      if (!choices.isEmpty()) {
        step = choices.get(random.nextInt(choices.size()));
        steps.add(step);
      }
    }
    for (Step.Kind last : List.of(Step.Kind.PAGE, Step.Kind.SORT)) {
      if (random.nextInt(10) < 3) {
        steps.add(step.then(last));
      }
    }
    return steps;
  }

  private String words() {
    int percent = random.nextInt(100);
    if (percent < 25) {
      return "";
    } else if (percent < 45) {
      return Topics.INSTANCE.words.ranked(
          (int) (30 * StrictMath.pow(10_000 / 30.0, random.nextDouble())));
    }
    return String.join(
        " ", Topics.INSTANCE.drawWords(random, percent < 65 ? 1 : percent < 92 ? 2 : 3));
  }

  private List<Step> ticksAfter(Step step) {
    Object shown =
        site.read(Answers.parse(guide.send(Side.LAPIDARY, site.request(Side.LAPIDARY, step))));
    List<Step> choices = new ArrayList<>();
    for (String field : site.fields) {
      List<?> counts = (List<?>) Answers.at(shown, "fields", field);
      for (int at = 0; at < Math.min(counts.size(), 2 * VALUES_LOOKED_AT); at += 2) {
        if (!step.ticked(field).contains((String) counts.get(at))) {
          choices.add(step.tick(field, (String) counts.get(at)));
        }
      }
    }
    return choices;
  }
}
