package lapidary.solr.syntax.classic;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.Demand;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.PivotFacetProcessor;
import org.apache.solr.handler.component.ResponseBuilder;

/** Has Solr answer one pivot, so that it keeps its place among those that are counted natively. */
final class SolrsPivots {
  private SolrsPivots() {}

  /** {@code ours} is null unless the pivot could have been counted natively. */
  static Object answer(ResponseBuilder rb, FacetParam pivot, ClassicFacet ours) throws IOException {
    List<NamedList<Object>> result =
        new PivotFacetProcessor(rb.req, rb.getResults().docSet, rb.req.getParams(), rb)
            .process(new String[] {pivot.text})
            .getVal(0);
    if (ours != null && ours.rival() != Demand.Rival.NONE) {
      ours.charge(bucketsIn(result), 0);
    }
    return result;
  }

  private static long bucketsIn(List<?> level) {
    return level == null
        ? 0
        : level.stream()
            .mapToLong(bucket -> 1 + bucketsIn((List<?>) ((NamedList<?>) bucket).get("pivot")))
            .sum();
  }
}
