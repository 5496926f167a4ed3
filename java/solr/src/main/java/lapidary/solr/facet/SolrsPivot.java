package lapidary.solr.facet;

import java.io.IOException;
import java.util.List;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.PivotFacetProcessor;
import org.apache.solr.handler.component.ResponseBuilder;

/** A pivot that is passed on to Solr, holding its place among the request's pivots. */
final class SolrsPivot {
  private SolrsPivot() {}

  static void answer(ResponseBuilder rb, String text) throws IOException {
    NamedList<List<NamedList<Object>>> results =
        new PivotFacetProcessor(rb.req, rb.getResults().docSet, rb.req.getParams(), rb)
            .process(new String[] {text});
    for (int i = 0; i < results.size(); i++) {
      FacetCounts.add(rb.rsp, "facet_pivot", results.getName(i), results.getVal(i));
    }
  }
}
