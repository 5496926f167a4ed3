package lapidary.child;

import static java.nio.charset.StandardCharsets.UTF_8;
import static lapidary.model.Fixtures.buckets;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import lapidary.harness.Build;
import lapidary.harness.Params;
import lapidary.model.Bucket;
import lapidary.model.Page;
import lapidary.model.Search;
import lapidary.testing.Shop;
import org.junit.BeforeClass;
import org.junit.Test;

/** Known answers on the Open Filament Database, a real catalogue of 2,049 products. */
public class FilamentsTest {
  private static Shop shop;

  @BeforeClass
  public static void index() throws IOException {
    Path file = Build.publicData().resolve("filaments.jsonl.gz");
    assumeTrue(file + " is absent; -PpublicData=FOLDER says where it is", Files.exists(file));
    shop = Shop.withMerges();
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      String lines = new String(in.readAllBytes(), UTF_8);
      shop.core().updateJson(lines.lines().collect(Collectors.joining(",", "[", "]"))).commit();
    }
  }

  @Test
  public void ranksColorsByProductsRatherThanSkus() {
    Params request =
        Search.ALL_SKUS.parameters().add("child.facet.field", "{!facet.limit=4}color_s");
    assertEquals(
        buckets("Black 855, White 595, Blue 421, Red 416"), shop.select(request).facet("color_s"));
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
