package lapidary.bench;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;

/** One and a half million flat documents with subjects, a place, a price and paths in a tree. */
final class Library implements Corpus {
  static final Library INSTANCE = new Library(1);
  static final Library ON_THREE_SHARDS = new Library(3);

  private final Vocabulary subjects = new Vocabulary("subject", 220_000);
  private final Vocabulary states = new Vocabulary("state", 50);
  private final Vocabulary cities = new Vocabulary("city", 2_000);
  private final Vocabulary ratings = new Vocabulary("rating", 5);

  /** The children of a node at each level, which makes 20, 400 and 20,000 nodes. */
  private final List<Vocabulary> levels =
      List.of(new Vocabulary("area", 20), new Vocabulary("shelf", 20), new Vocabulary("topic", 50));

  private final int shards;

  private Library(int shards) {
    this.shards = shards;
  }

  @Override
  public int shards() {
    return shards;
  }

  @Override
  public String name() {
    return "library";
  }

  @Override
  public int records(double scale) {
    return (int) Math.round(1_500_000 * scale);
  }

  @Override
  public Map<String, Object> record(int number, Random random) {
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("id", selectableId(number));
    document.put("pick", Corpus.pick(random));
    document.put("subject", subjects.drawDistinct(random, 1 + random.nextInt(9)));
    document.put("state", states.draw(random));
    document.put("city", cities.draw(random));
    document.put("rating", ratings.draw(random));
    document.put("price", Math.round(100 * StrictMath.exp(3 + random.nextGaussian())) / 100.0);

    Set<String> paths = new TreeSet<>();
    Set<String> ancestors = new TreeSet<>();
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      StringJoiner path = new StringJoiner("/");
      for (Vocabulary level : levels) {
        ancestors.add(path.add(level.draw(random)).toString());
      }
      paths.add(path.toString());
    }
    document.put("path", paths);
    document.put("ancestors", ancestors);
    return document;
  }

  @Override
  public String selectableId(int number) {
    return "d" + number;
  }
}
