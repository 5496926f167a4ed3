package lapidary.bench;

import java.util.Map;
import java.util.Random;

/** The records, with texts that a front end can search. */
final class TopicalRecords implements Corpus {
  static final TopicalRecords INSTANCE = new TopicalRecords();

  /** No work has records in two such runs, and so none lies on two shards. */
  private static final int RUN = 500;

  private TopicalRecords() {}

  @Override
  public String name() {
    return "topical-records";
  }

  @Override
  public int records(double scale) {
    int step = RUN * IndexStore.SEGMENTS;
    return Records.INSTANCE.records(scale) / step * step;
  }

  @Override
  public Map<String, Object> record(int number, Random random) {
    Map<String, Object> document = Records.INSTANCE.record(number, random);
    Topics.INSTANCE.describe(document, random);
    document.put("work_s", "work" + number / RUN + "-" + (number % RUN + random.nextInt(20)) / 5);
    document.put("stocked_b", random.nextInt(5) > 0);
    return document;
  }

  @Override
  public boolean isDeleted(int number) {
    return Records.INSTANCE.isDeleted(number);
  }

  @Override
  public String selectableId(int number) {
    return Records.INSTANCE.selectableId(number);
  }
}
