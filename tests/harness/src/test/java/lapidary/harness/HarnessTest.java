package lapidary.harness;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.Map;
import org.junit.Test;

/** The harness itself, tried on Solr's own components. */
public class HarnessTest {
  private static final Params COLORS =
      Params.of("q", "*:*", "facet", true, "facet.field", "color_s", "facet.mincount", 1);

  @Test
  public void indexesSearchesAndReloads() {
    try (Core core = SharedSolr.newCore(ConfigSet.stock().withNestPath().withoutMerges())) {
      core.add(
          List.of(Map.of("id", "1", "color_s", "r&d é"), Map.of("id", "2", "color_s", "blue")));
      core.commit();
      assertEquals(Map.of("r&d é", 1L, "blue", 1L), core.select(COLORS).facetField("color_s"));

      core.deleteById("2").commit().reload();
      assertEquals(Map.of("r&d é", 1L), core.stock(COLORS).facetField("color_s"));
      assertEquals(1, core.stock(COLORS.add("shards", core.url())).numFound());
      assertEquals(1, core.select(COLORS.add("fq", "color_s:\"r&d é\"")).numFound());
    }
  }

  @Test
  public void reportsSolrsErrors() {
    try (Core core = SharedSolr.newCore(ConfigSet.stock())) {
      Response response = core.select(COLORS.set("facet.field", "nowhere"));
      assertEquals(400, response.status());
      assertTrue(response.errorMessage(), response.errorMessage().contains("nowhere"));
      assertThrows(IllegalStateException.class, response::json);
      assertThrows(IllegalStateException.class, () -> core.add(List.of(Map.of("color_s", "red"))));
    }
  }
}
