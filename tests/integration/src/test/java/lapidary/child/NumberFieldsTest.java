package lapidary.child;

import static lapidary.model.Fixtures.buckets;
import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import lapidary.harness.ConfigSet;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Bucket;
import lapidary.model.Doc;
import lapidary.model.Search;
import lapidary.testing.Shop;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/** What is particular to numbers and text among the field types. */
public class NumberFieldsTest {
  private static final Params SEARCH = Search.ALL_SKUS.parameters();
  private static Shop shop;

  @BeforeClass
  public static void index() {
    String fields =
        "<field name='bare' type='int' docValues='false'/>"
            + "<field name='stock' type='int' indexed='false' stored='false'/>";
    ConfigSet config =
        ConfigSet.demo()
            .withSchema(fields)
            .replaceInSchema("stored=\"false\" docValues=\"false\"", "");
    shop = new Shop(SharedSolr.newCore(config));
    shop.add(
        Doc.product("P1", sku("a", 9), sku("b", 9), sku("c", 10)),
        Doc.product("P2", sku("d", 10)),
        Doc.product("P3"));
  }

  @AfterClass
  public static void close() {
    shop.core().close();
  }

  @Test
  public void indexOrderIsNumeric() {
    assertEquals(buckets("9 1, 10 2"), facet("size_i"));
  }

  @Test
  public void textIsCountedByItsTokens() {
    assertEquals(buckets("10 2, 9 1, size 2"), facet("name_t"));
  }

  @Test
  public void pointsWithoutDocValuesAreRefused() {
    shop.assertRefuses(SEARCH.add("child.facet.field", "bare"), "bare", "docValues");
  }

  @Test
  public void updatesInPlaceAreSeen() {
    assertEquals(buckets("9 1, 10 2"), facet("stock"));
    Params positions = Params.of("q", "*:*", "fl", "id,[docid]");
    JsonNode before = shop.stock(positions).at("/response");
    for (int stock : List.of(-4, 7)) {
      shop.core()
          .add(List.of(Map.of("id", "d", "_root_", "P2", "stock", Map.of("set", stock))))
          .commit();
      assertEquals("not updated in place", before, shop.stock(positions).at("/response"));
      assertEquals(buckets(stock + " 1, 9 1, 10 1"), facet("stock"));
    }
  }

  private static Doc sku(String id, int size) {
    return Doc.sku(id)
        .with("size_i", size)
        .with("stock", size)
        .with("bare", size)
        .with("name_t", "Size " + size);
  }

  private static List<Bucket> facet(String field) {
    return shop.select(SEARCH.add("child.facet.field", field)).facet(field);
  }
}
