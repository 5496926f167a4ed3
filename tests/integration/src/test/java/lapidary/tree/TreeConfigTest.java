package lapidary.tree;

import static lapidary.tree.Trees.ALL;
import static lapidary.tree.Trees.docs;
import static lapidary.tree.Trees.outline;
import static org.junit.Assert.assertEquals;

import java.util.List;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Doc;
import lapidary.testing.Shop;
import org.junit.Test;

/** Each line of the config works without the others. */
public class TreeConfigTest {
  private static final List<Doc> DOCS = docs("A/x,A/y", "A/x", "B/z");

  @Test
  public void theQueryParserAloneDrillsDown() {
    String line = "<queryParser name='tree' class='lapidary.solr.TreeQParserPlugin'/>";
    try (Core core = SharedSolr.newCore(ConfigSet.stock().withSolrconfig(line))) {
      new Shop(core).add(DOCS);
      Params request = Params.of("q", "*:*", "fq", "{!tree f=path_ss}A");
      assertEquals(2, core.select(request).numFound());
      assertEquals(2, core.reload().select(request).numFound());
    }
  }

  @Test
  public void theComponentAloneCountsWithinItsLimits() {
    String line =
        "<searchComponent name='facet' class='lapidary.solr.FacetComponent'>"
            + "<int name='maxBuckets'>4</int><int name='maxDepth'>2</int></searchComponent>";
    try (Core core = SharedSolr.newCore(ConfigSet.stock().withSolrconfig(line))) {
      Shop shop = new Shop(core);
      shop.add(DOCS);
      Params whole = ALL.add("facet.tree.depth", -1);
      assertEquals("3 {A 2 {x 2}}", outline(core.select(whole.add("facet.limit", 1))));
      shop.assertRefuses(whole, "maxBuckets", "4");
      shop.assertRefuses(ALL.add("facet.tree.depth", 3), "maxDepth", "2");
      Params two = ALL.add("facet.tree", "{!key=second}path_ss");
      assertEquals("3 {A 2, B 1}", outline(core.select(two)));
      shop.assertRefuses(two.add("facet.tree", "{!key=third}path_ss"), "maxBuckets");
    }
  }
}
