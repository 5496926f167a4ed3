package lapidary.solr.syntax.classic;

import lapidary.solr.schema.NumberKind;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.SolrParams;

/** Tells how many ranges a request makes, before Solr spends the memory to list them. */
final class RangeCount {
  private RangeCount() {}

  /**
   * Stops counting above {@code most}. Values that make no sense give 0, and are Solr's to refuse.
   */
  static long estimate(NumberKind kind, SolrParams params, String field, long most) {
    String start = params.getFieldParam(field, FacetParams.FACET_RANGE_START);
    String end = params.getFieldParam(field, FacetParams.FACET_RANGE_END);
    String gap = params.getFieldParam(field, FacetParams.FACET_RANGE_GAP);
    if (start == null || end == null || gap == null) {
      return 0;
    }
    try {
      if (kind == NumberKind.DATE) {
        return dates(kind.parse(start), kind.parse(end), gap, most);
      }
      double step = Double.parseDouble(gap);
      return step > 0
          ? Math.max(
              0, (long) Math.ceil((Double.parseDouble(end) - Double.parseDouble(start)) / step))
          : 0;
    } catch (IllegalArgumentException
        | SolrException
        | java.text.ParseException
        | java.time.DateTimeException e) {
      return 0;
    }
  }

  /**
   * Steps differ in length, as months do, but a few of them show whether there are far too many.
   */
  private static long dates(long start, long end, String gap, long most)
      throws java.text.ParseException {

    long steps = 0;
    for (long at = start; at < end && steps <= most; steps++) {
      long next = NumberKind.DATE.plus(at, gap);
      if (next <= at) {
        return 0;
      }
      if (steps == 1000 && (double) (end - start) / (at - start) * steps > 1.1 * most) {
        return most + 1;
      }
      at = next;
    }
    return steps;
  }
}
