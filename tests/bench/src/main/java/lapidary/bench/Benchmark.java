package lapidary.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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
      String markdown = report.markdown(settings, lab.versions());
      System.out.println(markdown);
      keep("report.md", markdown);
      if (!report.chart.isEmpty() && !settings.lapidaryOnly) {
        keep("visits.svg", report.chart.svg());
      }
    }
    System.exit(report.hasFailures() ? 1 : 0);
  }

  private static void keep(String name, String text) throws IOException {
    Path file = Files.createDirectories(Path.of("build", "bench")).resolve(name);
    System.out.println("Wrote " + Files.writeString(file, text));
  }
}
