package lapidary.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A seeded generator of records, each a document with its children, in Solr's JSON form. */
interface Corpus {
  /** Part of a kept index's name. Raise it when a generator or the schema changes. */
  int VERSION = 2;

  String CHILDREN = "_childDocuments_";

  /** Every document that a query selects has one of these, uniformly. */
  List<String> PICKS =
      IntStream.range(0, 100)
          .mapToObj(pick -> String.format(Locale.ROOT, "%02d", pick))
          .collect(Collectors.toUnmodifiableList());

  /** The name of the corpus and of its core. */
  String name();

  /** The number of cores that share its index. */
  default int shards() {
    return 1;
  }

  /** The number of records at this scale. */
  int records(double scale);

  Map<String, Object> record(int number, Random random);

  /** Whether the generated index holds this record as a deleted one. */
  default boolean isDeleted(int number) {
    return false;
  }

  /** The id of one document of this record that has a pick. */
  String selectableId(int number);

  /** As many of some records as have at least so many documents. */
  static List<Map<String, Object>> withDocuments(int least, Supplier<Map<String, Object>> source) {
    List<Map<String, Object>> records = new ArrayList<>();
    for (int documents = 0; documents < least; ) {
      Map<String, Object> record = source.get();
      records.add(record);
      documents += 1 + ((List<?>) record.getOrDefault(CHILDREN, List.of())).size();
    }
    return records;
  }

  static String pick(Random random) {
    return PICKS.get(random.nextInt(PICKS.size()));
  }
}
