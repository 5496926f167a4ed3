package lapidary.child;

import static java.nio.charset.StandardCharsets.UTF_8;
import static lapidary.model.Fixtures.buckets;
import static org.junit.Assert.assertEquals;
import static org.junit.Assume.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import lapidary.harness.Build;
import lapidary.harness.Params;
import lapidary.model.Search;
import lapidary.testing.Shop;
import org.junit.Test;

/** Known answers on the Open Filament Database, a real catalogue of 2,049 products. */
public class FilamentsTest {
  @Test
  public void ranksColorsByProductsRatherThanSkus() throws IOException {
    Path file = Build.publicData().resolve("filaments.jsonl.gz");
    assumeTrue(file + " is absent; -PpublicData=FOLDER says where it is", Files.exists(file));
    Shop shop = Shop.withMerges();
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      String lines = new String(in.readAllBytes(), UTF_8);
      shop.core().updateJson(lines.lines().collect(Collectors.joining(",", "[", "]"))).commit();
    }
    Params request =
        Search.ALL_SKUS.parameters().add("child.facet.field", "{!facet.limit=4}color_s");
    assertEquals(
        buckets("Black 855, White 595, Blue 421, Red 416"), shop.select(request).facet("color_s"));
  }
}
