package lapidary.bench;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;

/** Two million flat documents as a library's discovery system has them, 1% of them deleted. */
final class Records implements Corpus {
  static final Records INSTANCE = new Records(1);
  static final Records ON_THREE_SHARDS = new Records(3);

  private static final long FIRST_MILLIS = Instant.parse("2010-01-01T00:00:00Z").toEpochMilli();
  private static final int MILLIS_PER_RECORD = 150_000;

  final Vocabulary words = new Vocabulary("word", 100_000);
  private final Vocabulary formats = new Vocabulary("format", 12);
  private final Vocabulary languages = new Vocabulary("language", 200);
  private final Vocabulary subjects = new Vocabulary("subject", 300_000);
  final Vocabulary stores = new Vocabulary("store", 80);
  private final Vocabulary genres = new Vocabulary("genre", 2_000);

  private final int shards;

  private Records(int shards) {
    this.shards = shards;
  }

  @Override
  public int shards() {
    return shards;
  }

  @Override
  public String name() {
    return "records";
  }

  @Override
  public int records(double scale) {
    return (int) Math.round(2_000_000 * scale);
  }

  @Override
  public Map<String, Object> record(int number, Random random) {
    StringJoiner title = new StringJoiner(" ");
    for (int left = 4 + random.nextInt(9); left > 0; left--) {
      title.add(words.draw(random));
    }
    long millis =
        FIRST_MILLIS + (long) number * MILLIS_PER_RECORD + random.nextInt(MILLIS_PER_RECORD);
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("id", selectableId(number));
    document.put("pick", Corpus.pick(random));
    document.put("title_t", title.toString());
    document.put("format_s", formats.draw(random));
    document.put("language_s", languages.draw(random));
    document.put(
        "author_s", "Author " + (int) (600_000 * StrictMath.pow(random.nextDouble(), 1.2)));
    document.put("subject_ss", subjects.drawDistinct(random, 1 + random.nextInt(5)));
    document.put("store_ss", stores.drawDistinct(random, 1 + random.nextInt(3)));
    document.put("genre_ss", genres.drawDistinct(random, 1 + random.nextInt(3)));
    document.put("online_b", random.nextInt(4) == 0);
    document.put("year_i", 2025 - (int) Math.abs(30 * random.nextGaussian()));
    document.put("timestamp_dt", Instant.ofEpochMilli(millis).toString());
    document.put("price", Math.round(100 * StrictMath.exp(3 + random.nextGaussian())) / 100.0);
    document.put("even_s", "even" + random.nextInt(100_000));
    document.put("work_s", "work" + (number + random.nextInt(20)) / 5);
    return document;
  }

  @Override
  public boolean isDeleted(int number) {
    return number % 100 == 37;
  }

  @Override
  public String selectableId(int number) {
    return "r" + number;
  }
}
