package lapidary.operations;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.Set;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import org.junit.Test;

/** Solr holds the matches of one query facet at a time, and a plan would hold them all. */
public class ManyQueriesTest {
  private static final int QUERIES = 1_500;

  @Test
  public void solrCountsThoseWhoseMatchesWouldAddUpToMuch() {
    Core core = Warehouse.roomy().core("large");
    Params request = Params.of("q", "*:*", "rows", 0, "facet", true, "debug", "timing");
    for (int query = 0; query < QUERIES; query++) {
      request = request.add("facet.query", "size_i:[" + query % 20 + " TO " + (20 + query) + "]");
    }
    Response answer = core.select(request).ok();
    assertEquals(
        core.stock(request).json().required("facet_counts"),
        answer.json().required("facet_counts"));
    List<String> ways = answer.json().findValuesAsText("native");
    assertEquals(QUERIES, ways.size());
    assertTrue(ways.lastIndexOf("true") > 100);
    assertEquals(ways.lastIndexOf("true") + 1, ways.indexOf("false"));
    assertEquals(
        Set.of("copying more matches would cost more than Solr's count"),
        Set.copyOf(answer.json().findValuesAsText("reason")));
  }
}
