package lapidary.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What a row measured: two sides' times with a least ratio, or a figure with a greatest value. */
final class Result {
  /** Stands for a side that did not run, or for a floor or an aim that the row does not have. */
  static final double NONE = Double.NaN;

  final Report.Table table;

  /** The cells between a row's match and its verdict. */
  final List<String> cells;

  final String verdict;

  /** Null but for visits. */
  final VisitTimes visits;

  /** For visits, a cell for each kind of step. */
  final List<String> steps;

  private Result(Report.Table table, List<String> cells, String verdict) {
    this(table, cells, verdict, null, null);
  }

  private Result(
      Report.Table table,
      List<String> cells,
      String verdict,
      VisitTimes visits,
      List<String> steps) {
    this.visits = visits;
    this.steps = steps;
    this.table = table;
    this.cells = cells;
    this.verdict = verdict;
  }

  static Result visits(List<String> cells, List<String> steps, String verdict, VisitTimes times) {
    return new Result(Report.Table.VISITS, cells, verdict, times, steps);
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

  /** A page only has to be faster than stock Solr's. */
  static Result page(Timings timings) {
    Result sides = speedUp(timings, 1, NONE);
    List<String> cells = new ArrayList<>(sides.cells);
    cells.add(0, format("%.1f", timings.median(Side.BARE)));
    return new Result(Report.Table.PAGES, cells, sides.verdict);
  }

  /** The ratio and the floor are for the request with no option. */
  static Result sharded(Timings inexact, double exact, List<String> traffic, double floor) {
    double stock = inexact.median(Side.STOCK);
    List<String> cells =
        new ArrayList<>(
            List.of(
                format("%.1f", stock),
                format("%.1f", inexact.median(Side.LAPIDARY)),
                format("%.1f", exact),
                format("%.2fx", stock / exact)));
    cells.addAll(traffic);
    return new Result(Report.Table.SHARDS, cells, verdict(stock / exact, floor, NONE));
  }

  private static String verdict(double ratio, double floor, double aim) {
    return ratio >= aim ? "aim" : ratio >= floor ? "floor" : ratio < floor ? "NO" : "-";
  }

  static Result notSlower(Timings timings) {
    return within(timings, timings.shareOfAllowance(), Timings.ALLOWANCE);
  }

  static Result withinAThird(Timings timings) {
    return within(
        timings,
        timings.median(Side.LAPIDARY) / (timings.median(Side.STOCK) / 3 + 2),
        "stock / 3 + 2 ms");
  }

  private static Result within(Timings timings, double share, String allowance) {
    List<String> cells = new ArrayList<>(speedUp(timings, NONE, NONE).cells);
    cells.set(3, allowance);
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
