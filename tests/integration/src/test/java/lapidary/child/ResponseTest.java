package lapidary.child;

import static lapidary.model.Fixtures.buckets;
import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import javax.xml.xpath.XPathNodes;
import lapidary.harness.Params;
import lapidary.model.Bucket;
import lapidary.model.Search;
import lapidary.testing.Answer;
import lapidary.testing.Shop;
import org.apache.solr.common.util.JavaBinCodec;
import org.apache.solr.common.util.NamedList;
import org.junit.BeforeClass;
import org.junit.Test;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;

/** Where child facets go in a response, and what they look like in each format. */
public class ResponseTest {
  private static final Params SEARCH = Search.ALL_SKUS.parameters();
  private static final Params COLORS = SEARCH.add("child.facet.field", "color_s");
  private static final Params WITH_MISSING = COLORS.add("child.facet.missing", true);
  private static final String XML_FACETS = "//lst[@name='facet_fields']/*";
  private static Shop shop;

  @BeforeClass
  public static void index() {
    shop = Shop.withoutMerges();
    shop.add(threeProducts());
  }

  @Test
  public void childFacetsFollowOrdinaryOnesInRequestOrder() {
    Answer answer =
        shop.select(
            SEARCH
                .add("child.facet.field", "size_s", "color_s")
                .add("facet", true)
                .add("facet.field", "brand_s"));
    assertEquals(List.of("brand_s", "size_s", "color_s"), answer.facetKeys());
    assertEquals(buckets("A 1, B 1"), answer.facet("brand_s"));
    assertEquals(buckets("M 1, S 2"), answer.facet("size_s"));
  }

  @Test
  public void hitsScoresAndOrdinaryFacetsStayAsSolrGivesThem() {
    Params request =
        COLORS
            .set("q", "{!parent which=type_s:product score=total}color_s:(Red Blue)")
            .and(Params.of("fl", "id,score", "facet", true, "facet.field", "brand_s"))
            .and(Params.of("facet.query", "brand_s:A", "child.facet.limit", 1));
    Answer stock = new Answer(shop.core().stock(request));
    Answer ours = shop.select(request);
    assertEquals(stock.at("/response"), ours.at("/response"));
    assertEquals(stock.at("/facet_counts/facet_queries"), ours.at("/facet_counts/facet_queries"));
    assertEquals(stock.facet("brand_s"), ours.facet("brand_s"));
    assertEquals(buckets("Blue 2"), ours.facet("color_s"));
  }

  @Test
  public void facetNamedTwiceIsCountedOnce() throws XPathExpressionException {
    Params twice = COLORS.add("child.facet.field", "color_s");
    assertEquals(buckets("Blue 2, Red 1"), shop.select(twice).facet("color_s"));
    // A JSON parser would hide a repeated key.
    assertEquals(1, xml(twice, XML_FACETS).size());
  }

  @Test
  public void jsonHoldsIntsInOrder() {
    assertEquals(
        "[\"Blue\",2,\"Red\",1,null,0]",
        shop.select(WITH_MISSING).at("/facet_counts/facet_fields/color_s").toString());
  }

  @Test
  public void xmlHoldsIntsInOrder() throws XPathExpressionException {
    List<Bucket> found = new ArrayList<>();
    for (Node node : xml(WITH_MISSING, XML_FACETS + "/*")) {
      Element count = (Element) node;
      assertEquals("int", count.getTagName());
      String label = count.hasAttribute("name") ? count.getAttribute("name") : null;
      found.add(new Bucket(label, Integer.parseInt(count.getTextContent())));
    }
    assertEquals(buckets("Blue 2, Red 1, (missing) 0"), found);
  }

  @Test
  public void javabinHoldsIntsInOrder() throws IOException {
    NamedList<?> response;
    try (JavaBinCodec codec = new JavaBinCodec()) {
      response = (NamedList<?>) codec.unmarshal(bytes(WITH_MISSING, "javabin"));
    }
    NamedList<?> facets = (NamedList<?>) response.get("facet_counts");
    NamedList<?> colors = (NamedList<?>) ((NamedList<?>) facets.get("facet_fields")).get("color_s");
    List<Bucket> found = new ArrayList<>();
    colors.forEach((label, count) -> found.add(new Bucket(label, (Integer) count)));
    assertEquals(buckets("Blue 2, Red 1, (missing) 0"), found);
  }

  @Test
  public void debugDescribesEachFacet() {
    Params request = COLORS.add("child.facet.field", "{!key=sizes}size_s").add("debug", true);
    JsonNode facets = shop.select(request).at("/debug/lapidary/facets");
    assertTrue(facets.toString(), facets.isArray());
    assertEquals(List.of("color_s", "sizes"), facets.findValuesAsText("key"));
    for (JsonNode facet : facets) {
      String text = facet.toString();
      assertTrue(text, facet.path("native").booleanValue());
      assertFalse(text, facet.path("type").asText().isEmpty());
      assertFalse(text, facet.path("kernel").asText().isEmpty());
      assertTrue(text, facet.path("cacheHits").isIntegralNumber());
      assertTrue(text, facet.path("timeMs").isNumber() && facet.get("timeMs").asDouble() >= 0);
    }
  }

  @Test
  public void noDebugSectionUnlessAskedFor() {
    assertFalse(shop.core().select(COLORS).json().has("debug"));
  }

  private static XPathNodes xml(Params request, String path) throws XPathExpressionException {
    InputSource source = new InputSource(new ByteArrayInputStream(bytes(request, "xml")));
    return XPathFactory.newDefaultInstance()
        .newXPath()
        .evaluateExpression(path, source, XPathNodes.class);
  }

  private static byte[] bytes(Params request, String format) {
    return shop.core().select(request.add("wt", format)).ok().bytes();
  }
}
