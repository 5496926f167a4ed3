package lapidary.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The results as Markdown, with the conditions that they were measured under. */
final class Report {
  enum Table {
    VISITS(
        "site",
        "setting",
        "hits: median / upper quartile",
        "mean ms: bare / Lapidary / stock",
        "median ms",
        "95th percentile ms",
        "against stock: mean",
        "median",
        "over bare",
        "floor",
        "aim",
        "met?"),
    STEPS(
        "site",
        "setting",
        "landing page, mean ms: bare / Lapidary / stock",
        "first search",
        "tick",
        "next page",
        "another order"),
    PAGES("page", "hits", "bare ms", "stock ms", "Lapidary ms", "whole", "floor", "aim", "met?"),

    SIDES("case", "match", "stock ms", "Lapidary ms", "ratio", "floor", "aim", "met?"),
    SHARDS(
        "facet",
        "match",
        "stock ms",
        "inexact ms",
        "default ms",
        "ratio",
        "stock: requests / KB",
        "inexact",
        "default",
        "proven",
        "met?"),
    FIGURES("figure", "match", "measured", "from", "at most", "met?");

    private final List<String> header;

    Table(String... header) {
      this.header = List.of(header);
    }
  }

  private final Map<Table, List<String>> lines = new EnumMap<>(Table.class);
  private final List<String> failures = new ArrayList<>();

  final Chart chart = new Chart();

  /** Records a row and returns its line. */
  String add(Row row, Result result) {
    String line = line(row, result.cells) + " " + result.verdict + " |";
    linesOf(result.table).add(line);
    if (result.visits != null) {
      linesOf(Table.STEPS).add(line(row, result.steps));
      chart.add(row, result.visits);
    }
    return line;
  }

  /** Records a row that has no result and returns the reason. */
  String fail(Row row, Exception cause) {
    linesOf(Table.SIDES)
        .add(line(row, Collections.nCopies(Table.SIDES.header.size() - 3, "-")) + " FAILED |");
    String reason = cause.toString().replaceAll("\\s+", " ");
    String failure = String.format("- FAILED %s, %s: %.1200s", row.name, row.match, reason);
    failures.add(failure);
    return failure;
  }

  private List<String> linesOf(Table table) {
    return lines.computeIfAbsent(table, first -> new ArrayList<>());
  }

  boolean hasFailures() {
    return !failures.isEmpty();
  }

  String markdown(Settings settings, String versions) throws IOException {
    StringBuilder text = new StringBuilder();
    lines.forEach((table, own) -> table(text, table.header, own));
    text.append(
        String.format(
            Locale.ROOT,
            "%n%s, %d cores, %s %s; %s.%n"
                + "Scale %s; medians of %d rounds (%d for cold and throughput rows).%n%n",
            processor(),
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("os.name"),
            System.getProperty("os.arch"),
            versions,
            settings.scale,
            settings.rounds,
            settings.slowRounds()));
    return text + String.join("\n", failures);
  }

  private static void table(StringBuilder text, List<String> header, List<String> lines) {
    if (!lines.isEmpty()) {
      text.append("\n| ").append(String.join(" | ", header)).append(" |\n");
      text.append("|---".repeat(header.size())).append("|\n");
      lines.forEach(line -> text.append(line).append('\n'));
    }
  }

  private static String line(Row row, List<String> cells) {
    return "| " + String.join(" | ", row.name, row.match, String.join(" | ", cells)) + " |";
  }

  private static String processor() throws IOException {
    Path info = Path.of("/proc/cpuinfo");
    List<String> lines = Files.isReadable(info) ? Files.readAllLines(info) : List.of();
    return lines.stream()
        .filter(line -> line.startsWith("model name"))
        .map(line -> line.substring(line.indexOf(':') + 1).trim())
        .findFirst()
        .orElse("Unknown processor");
  }
}
