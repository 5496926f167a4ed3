package lapidary.testing;

import static org.junit.Assert.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Bucket;
import lapidary.model.Condition;
import lapidary.model.Doc;
import lapidary.model.FacetRequest;
import lapidary.model.RandomProducts;
import lapidary.model.RandomRequests;
import lapidary.model.Search;
import org.junit.Test;

/**
 * Holds the model's options to Solr's. When each product has one SKU, a child facet is Solr's own
 * {@code facet.field} on the SKUs.
 */
public class ModelOptionsTest {
  @Test
  public void optionsMeanWhatTheyMeanToSolr() {
    Random random = new Random(Long.getLong("tests.seed", 1));
    RandomProducts products = new RandomProducts(random);
    RandomRequests requests = new RandomRequests(random);
    try (Core core = SharedSolr.newCore(ConfigSet.stock())) {
      Shop shop = new Shop(core);
      shop.add(
          IntStream.range(0, 150)
              .mapToObj(i -> Doc.product("p" + i, products.sku()))
              .collect(Collectors.toList()));
      for (int i = 0; i < 150; i++) {
        FacetRequest request = requests.withOptions(Search.ALL_SKUS);
        Params ordinary = asOrdinaryFacets(request.parameters());
        Answer solr = new Answer(core.stock(ordinary));
        Map<String, List<Bucket>> model = request.expected(shop.catalogue(), shop::indexedValues);
        model.forEach(
            (key, buckets) -> assertEquals(key + " of " + ordinary, solr.facet(key), buckets));
      }
    }
  }

  private static Params asOrdinaryFacets(Params request) {
    Params ordinary = Params.of("q", Condition.SKUS.query(), "rows", 0, "facet", true);
    for (Map.Entry<String, String> entry : request.entries()) {
      if (entry.getKey().contains("child.")) {
        ordinary = ordinary.add(entry.getKey().replace("child.", ""), entry.getValue());
      }
    }
    // Solr reads the first value of a parameter, so these act as defaults.
    return ordinary.add("facet.limit", -1).add("facet.mincount", 1);
  }
}
