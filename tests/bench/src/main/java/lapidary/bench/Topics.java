package lapidary.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Texts that are about something: each has one topic, whose five words tend to come together. */
final class Topics {
  static final Topics INSTANCE = new Topics();
  private static final int TOPICS = 2_000;
  private static final int WORDS_PER_TOPIC = 5;

  /** More frequent words say nothing of a topic. */
  private static final int FIRST_TOPICAL_RANK = 2_000;

  final Vocabulary words = Records.INSTANCE.words;
  private final Vocabulary topics = new Vocabulary("topic", TOPICS);
  private final Vocabulary names = new Vocabulary("name", 50_000);
  private final Map<String, List<String>> wordsOfTopic = new HashMap<>();

  private Topics() {
    Random random = new Random(1);
    for (int rank = 1; rank <= TOPICS; rank++) {
      wordsOfTopic.put(
          topics.ranked(rank),
          random
              .ints(FIRST_TOPICAL_RANK, words.size())
              .distinct()
              .limit(WORDS_PER_TOPIC)
              .mapToObj(words::ranked)
              .collect(Collectors.toList()));
    }
  }

  /** Gives a document its text fields, and the sales that a shop boosts by. */
  void describe(Map<String, Object> document, Random random) {
    List<String> topic = drawWords(random, WORDS_PER_TOPIC);
    List<String> title = new ArrayList<>(topic.subList(0, 3));
    title.addAll(generalWords(random, 4 + random.nextInt(5)));
    Collections.shuffle(title, random);
    document.put("title_t", String.join(" ", title));
    document.put("text_t", String.join(" ", generalWords(random, 20 + random.nextInt(31))));
    document.put("name_t", names.draw(random) + " " + names.draw(random));
    document.put("topic_t", String.join(" ", topic.subList(3, WORDS_PER_TOPIC)));
    document.put(
        "sales_i", (int) Math.min(1e6, StrictMath.pow(1 - random.nextDouble(), -1 / 1.16)));
  }

  /** Some words of one topic, in any order. */
  List<String> drawWords(Random random, int count) {
    List<String> all = new ArrayList<>(wordsOfTopic.get(topics.draw(random)));
    Collections.shuffle(all, random);
    return all.subList(0, count);
  }

  /** The words of the most frequent topics, for which a shop would elevate documents. */
  List<String> popularWords() {
    return IntStream.rangeClosed(1, 10)
        .mapToObj(rank -> wordsOfTopic.get(topics.ranked(rank)))
        .flatMap(List::stream)
        .distinct()
        .collect(Collectors.toList());
  }

  private List<String> generalWords(Random random, int count) {
    return Stream.generate(() -> words.draw(random)).limit(count).collect(Collectors.toList());
  }
}
