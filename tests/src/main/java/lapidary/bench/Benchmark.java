package lapidary.bench;

import java.util.List;
import java.util.stream.Collectors;

/**
 * Runs the chosen rows and prints the report. The exit status is 1 if a request failed or two
 * answers differed, and 2 for bad settings. A missed floor shows in the report only.
 */
public final class Benchmark {
  private Benchmark() {}

  /** Takes its settings from system properties; see the package's description. */
  public static void main(String[] args) throws Exception {
    Settings settings;
    List<Row> rows;
    try {
      settings = new Settings(System.getProperties());
      rows = Rows.all().stream().filter(settings::selects).collect(Collectors.toList());
      if (rows.isEmpty()) {
        throw new IllegalArgumentException("No row of these groups has bench.case in its name");
      }
    } catch (IllegalArgumentException badSetting) {
      System.err.println(badSetting.getMessage());
      System.exit(2);
      return;
    }

    Report report = new Report();
    try (Lab lab = new Lab(settings)) {
      for (Row row : rows) {
        lab.queries.reseed((row.name + row.match).hashCode());
        try {
          System.out.println(report.add(row, row.method.measure(lab)));
        } catch (Exception failure) {
          System.out.println(report.fail(row, failure));
        }
      }
      System.out.println(report.markdown(settings, lab.versions()));
    }
    System.exit(report.hasFailures() ? 1 : 0);
  }
}
