package lapidary.dropin;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;

/** Two segments, each one product with one red SKU. Solr 9.10.1 takes the two products for one. */
public class UniqueBlockTest {
  private static final String PRODUCTS = "n:'uniqueBlock({!v=type_s:product})'";

  private final Core core = SharedSolr.newCore(ConfigSet.demo().withoutMerges());

  @Before
  public void index() {
    for (String id : List.of("p1", "p2")) {
      Object sku = Map.of("id", id + "-1", "type_s", "sku", "color_s", "Red", "size_i", 1);
      core.add(List.of(Map.of("id", id, "type_s", "product", "_childDocuments_", List.of(sku))))
          .commit();
    }
  }

  @After
  public void close() {
    core.close();
  }

  @Test
  public void countsAcrossSegments() {
    assertTwo(true, "{f:{terms:{field:color_s,facet:{" + PRODUCTS + "}}}}", "/f/buckets/0/n");
    assertTwo(true, "{f:{query:{q:'color_s:Red',facet:{" + PRODUCTS + "}}}}", "/f/n");
    assertTwo(true, "{" + PRODUCTS + "}", "/n");
  }

  @Test
  public void countsAcrossSegmentsInAFacetThatFallsBack() {
    String members = "facet:{" + PRODUCTS + ",total:'sum(cos(size_i))'}";
    for (String sort : List.of("count", "n")) {
      String facet = "{f:{terms:{field:color_s,sort:" + sort + "," + members + "}}}";
      assertTwo(false, facet, "/f/buckets/0/n");
    }
    String range = "{f:{range:{field:size_i,start:0,end:5,gap:5," + members + "}}}";
    assertTwo(false, range, "/f/buckets/0/n");
  }

  private void assertTwo(boolean isNative, String facet, String pointer) {
    JsonNode response =
        core.select(Params.of("q", "type_s:sku", "debug", true, "json.facet", facet)).json();
    assertEquals(facet, 2, response.requiredAt("/facets" + pointer).asInt());
    assertEquals(
        facet, isNative, response.requiredAt("/debug/lapidary/facets/0/native").asBoolean());
  }
}
