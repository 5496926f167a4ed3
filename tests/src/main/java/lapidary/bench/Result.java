package lapidary.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What a row measured: two sides' times with a least ratio, or a figure with a greatest value. */
final class Result {
  /** Stands for a side that did not run, or for a floor or an aim that the row does not have. */
  static final double NONE = Double.NaN;

  /** The least that facets are taken to add, as a share of the bare search. */
  private static final double RESOLUTION = 0.02;

  final Report.Table table;

  /** The cells between a row's match and its verdict. */
  final List<String> cells;

  final String verdict;

  /** Null but for a whole page. */
  final Timings ofPage;

  private Result(Report.Table table, List<String> cells, String verdict) {
    this(table, cells, verdict, null);
  }

  private Result(Report.Table table, List<String> cells, String verdict, Timings ofPage) {
    this.ofPage = ofPage;
    this.table = table;
    this.cells = cells;
    this.verdict = verdict;
  }

  static Result speedUp(Timings timings, double floor, double aim) {
    double stock = timings.median(Side.STOCK);
    double lapidary = timings.median(Side.LAPIDARY);
    double ratio = stock / lapidary;

    List<String> cells =
        List.of(
            format("%.1f", stock),
            format("%.2f", lapidary),
            format("%.2fx", ratio),
            format("%sx", floor).replace(".0x", "x"),
            format("%.0fx", aim));
    return new Result(Report.Table.SIDES, cells, verdict(ratio, floor, aim));
  }

  /** The floor and the aim are for what the facets add to the bare search. */
  static Result page(Timings timings, double floor, double aim) {
    double bare = timings.median(Side.BARE);
    // Facets that are counted during the search can add less than the clock can tell.
    double added =
        timings.added(Side.STOCK) / Math.max(timings.added(Side.LAPIDARY), bare * RESOLUTION);
    List<String> cells = new ArrayList<>(speedUp(timings, floor, aim).cells);
    cells.add(0, format("%.1f", bare));
    cells.add(4, format("%.1fx", added));
    return new Result(Report.Table.PAGES, cells, verdict(added, floor, aim), timings);
  }

  private static String verdict(double ratio, double floor, double aim) {
    return ratio >= aim ? "aim" : ratio >= floor ? "floor" : ratio < floor ? "NO" : "-";
  }

  static Result notSlower(Timings timings) {
    double share = timings.shareOfAllowance();
    List<String> cells = new ArrayList<>(speedUp(timings, NONE, NONE).cells);
    cells.set(3, Timings.ALLOWANCE);
    return new Result(Report.Table.SIDES, cells, share <= 1 ? "floor" : share > 1 ? "NO" : "-");
  }

  static Result atMost(double value, double limit, String unit, String basis) {
    List<String> cells = List.of(format("%.2f", value) + unit, basis, limit + unit);
    return new Result(Report.Table.FIGURES, cells, value <= limit ? "yes" : "NO");
  }

  /** A figure that has no limit to meet. */
  static Result figure(String measured, String basis) {
    return new Result(Report.Table.FIGURES, List.of(measured, basis, "-"), "-");
  }

  /** A figure that is one quantity divided by another. */
  static Result quotient(double dividend, double divisor, String unit, double limit) {
    String basis = format("%.2f ", dividend) + unit + format(" against %.2f", divisor);
    return atMost(dividend / divisor, limit, "x", basis);
  }

  static String format(String pattern, double value) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, pattern, value);
  }
}
