package lapidary.child;

import static lapidary.model.Fixtures.buckets;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import lapidary.harness.DataSet;
import lapidary.harness.Params;
import lapidary.model.Bucket;
import lapidary.model.Page;
import lapidary.model.Search;
import lapidary.testing.Shop;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Known answers on the Open Filament Database, a real catalogue of 2,049 products. */
@RunWith(Parameterized.class)
public class FilamentsTest {
  private static Shop shop;

  @Parameterized.Parameter public DataSet data;

  @Parameterized.Parameters(name = "{0}")
  public static List<DataSet> dataSets() {
    return DataSet.filaments();
  }

  @Parameterized.BeforeParam
  public static void index(DataSet data) {
    shop = Shop.withMerges();
    shop.core().updateJson("[" + String.join(",", data.lines()) + "]").commit();
  }

  @Test
  public void ranksColorsByProductsRatherThanSkus() {
    Params request =
        Search.ALL_SKUS.parameters().add("child.facet.field", "{!facet.limit=4}color_s");
    List<Bucket> expected = new ArrayList<>();
    data.topColors().forEach((color, products) -> expected.add(new Bucket(color, products)));
    assertEquals(expected, shop.select(request).facet("color_s"));
    if (data.isPublic) {
      assertEquals(buckets("Black 855, White 595, Blue 421, Red 416"), expected);
    }
  }

  @Test
  public void countsEveryFieldAsUniqueBlockDoes() {
    Set<String> fields = new TreeSet<>();
    Params skus = Params.of("q", "type_s:sku", "rows", 300, "sort", "id asc");
    shop.stock(skus)
        .at("/response/docs")
        .forEach(doc -> doc.fieldNames().forEachRemaining(fields::add));
    fields.removeIf(field -> !field.matches(".*_(s|ss|i|d|b)"));
    assertTrue(fields.toString(), fields.size() > 3);
    for (String filter : List.of("type_s:sku", "color_s:(Red OR Black)")) {
      for (String field : fields) {
        String facet =
            "{f:{type:terms,limit:-1,sort:index,facet:{n:'uniqueBlock(_root_)'},field:"
                + field
                + "}}";
        List<Bucket> expected = new ArrayList<>();
        for (JsonNode bucket :
            shop.stock(Params.of("q", filter, "rows", 0, "json.facet", facet))
                .at("/facets/f/buckets")) {
          expected.add(new Bucket(bucket.get("val").asText(), bucket.get("n").asInt()));
        }
        Params request =
            Page.ALL_PRODUCTS.parameters().add("child.fq", filter).add("child.facet.field", field);
        assertEquals(request.toString(), expected, shop.select(request).facet(field));
      }
    }
  }
}
