package lapidary.solr.schema;

import java.util.ArrayList;
import java.util.List;
import lapidary.solr.request.SolrFallback;

/** Text such as {@code [10,20)}, in which a star is an open end and a backslash escapes. */
public final class Interval {
  /** Null for an open end. */
  public final String lower;

  public final boolean includesLower;
  public final String upper;
  public final boolean includesUpper;

  public Interval(String lower, boolean includesLower, String upper, boolean includesUpper) {
    this.lower = lower.trim().equals("*") ? null : lower.trim();
    this.includesLower = includesLower;
    this.upper = upper.trim().equals("*") ? null : upper.trim();
    this.includesUpper = includesUpper;
  }

  /** Falls back if it is malformed, so that the error is Solr's own. */
  public static Interval parse(String text) {
    int last = text.length() - 1;
    boolean isWhole =
        last > 0 && "[(".indexOf(text.charAt(0)) >= 0 && "])".indexOf(text.charAt(last)) >= 0;
    List<StringBuilder> ends = new ArrayList<>(List.of(new StringBuilder()));
    boolean isEscaped = false;
    for (int at = 1; at < last; at++) {
      char next = text.charAt(at);
      if (next == ',' && !isEscaped) {
        ends.add(new StringBuilder());
      } else if (isEscaped || next != '\\') {
        ends.get(ends.size() - 1).append(next);
      }
      isEscaped = !isEscaped && next == '\\';
    }
    SolrFallback.when(!isWhole || isEscaped || ends.size() != 2, "a malformed interval");
    return new Interval(
        ends.get(0).toString(),
        text.charAt(0) == '[',
        ends.get(1).toString(),
        text.charAt(last) == ']');
  }
}
