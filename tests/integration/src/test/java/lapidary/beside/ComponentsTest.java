package lapidary.beside;

import static lapidary.beside.Shops.PARENT;
import static lapidary.beside.Shops.PRODUCTS;
import static lapidary.beside.Shops.assertCounts;
import static lapidary.beside.Shops.hits;
import static lapidary.beside.Shops.shards;
import static lapidary.model.Fixtures.product;
import static lapidary.model.Fixtures.threeProducts;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import lapidary.harness.Params;
import lapidary.model.Doc;
import lapidary.testing.Shop;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/**
 * Child facets and child filters beside elevation, expand, spellcheck, explain, knn and grouping.
 */
public class ComponentsTest {
  private static final String VECTORS =
      "<fieldType name='vector' class='solr.DenseVectorField' vectorDimension='2'/><field name='v'"
          + " type='vector'/>";
  private static final Params RED =
      Params.of("q", PARENT + " filters=$f}type_s:sku", "f", "{!tag=c}color_s:Red", "fl", "id");
  private static final Params FACETS =
      Params.of("child.facet.field", "size_s", "facet", true, "facet.field", "{!ex=c}brand_s");

  private static Twins twins;

  @BeforeClass
  public static void index() {
    List<Doc> docs = new ArrayList<>(threeProducts());
    docs.add(product("P4", "Red/L").with("brand_s", "A"));
    for (int i = 0; i < docs.size(); i++) {
      docs.get(i)
          .with("v", i, 0)
          .with("rank_i", i)
          .block()
          .forEach(doc -> doc.with("name_t", "trail shoe"));
    }
    twins =
        new Twins(
                config ->
                    config
                        .withSchema(VECTORS)
                        .withElevatorAndSpellcheck("name_t")
                        .withSolrconfig("<requestHandler name='/lean' class='solr.SearchHandler'/>")
                        .withSelect(
                            "<arr name='last-components'><str>elevator</str><str>spellcheck</str></arr>"))
            .add(docs);
  }

  @AfterClass
  public static void close() {
    twins.close();
  }

  @Test
  public void elevationKeepsItsHit() {
    assertEquals(
        List.of("P3", "P1", "P4"),
        withFacets("/select", RED.add("elevateIds", "P3")).findValuesAsText("id"));
  }

  @Test
  public void expandKeepsItsGroups() {
    Params request =
        RED.and(
            Params.of(
                "expand",
                true,
                "expand.field",
                "brand_s",
                "expand.q",
                "type_s:product",
                "rows",
                1));
    for (String handler : List.of("/select", "/lean")) {
      assertEquals(2, withFacets(handler, request).at("/expanded/A/numFound").asInt());
    }
  }

  @Test
  public void spellcheckKeepsItsCollation() {
    Params request =
        RED.set("q", PARENT + " filters=$f}name_t:trial")
            .and(
                Params.of(
                    "spellcheck",
                    true,
                    "spellcheck.collate",
                    true,
                    "spellcheck.maxCollationTries",
                    3));
    assertTrue(
        withFacets("/select", request)
            .at("/spellcheck/collations/1")
            .asText()
            .endsWith("name_t:trail"));
  }

  @Test
  public void explainKeepsItsQuery() {
    JsonNode answer = withFacets("/lean", RED.set("q", PARENT + " v=$f}").add("fl", "[explain]"));
    assertTrue(answer.at("/response/docs/0/[explain]").asText().contains("child docs"));
  }

  @Test
  public void debugShowsTheSearchAndOneMoreFilter() {
    Params request = RED.and(FACETS).add("child.fq", "{!tag=c}size_s:S").add("debug", "query");
    JsonNode debug = twins.ours.request("/lean", request).json().get("debug");
    assertTrue(
        debug.toString(), debug.at("/parsed_filter_queries/0").asText().contains("child.fq["));
    assertEquals(1, debug.get("parsed_filter_queries").size());
    assertTrue(
        debug.toString(), debug.get("parsedquery").asText().contains("ToParentBlockJoinQuery"));
  }

  @Test
  public void childFiltersComeBeforeTheNeighboursArePicked() {
    Params nearest = Params.of("q", "{!knn f=v topK=1}[1,0]", "child.fq", "{!tag=c}color_s:Red");
    assertEquals("P1", hits(twins.ours, nearest));
    assertEquals("P1", hits(twins.ours, nearest.add("shards", shards(twins.ours))));
    assertEquals("P4", hits(twins.ours, nearest.add("fq", "rank_i:[1 TO *]")));
    assertEquals(
        "P1",
        hits(twins.ours, nearest.set("q", "{!knn f=v topK=1 includeTags=c cache=false}[1,0]")));
    assertEquals("", hits(twins.ours, nearest.set("q", "{!knn f=v topK=1 excludeTags=c}[1,0]")));
    assertEquals("", hits(twins.ours, nearest.set("q", "{!knn f=v topK=1 preFilter=*:*}[1,0]")));
    Params tagged = nearest.set("q", "{!knn f=v topK=1 tag=k}[1,0]");
    assertCounts(
        twins.ours, tagged.add("child.facet.field", "{!ex=k}size_s"), "size_s", "L 1, M 1, S 1");
  }

  @Test
  public void aTreeIsAPreFilter() {
    assertEquals(
        "P2",
        hits(twins.ours, Params.of("q", "{!knn f=v topK=1}[3,0]", "fq", "{!tree f=brand_s}B")));
  }

  /** Brand A's head is P4, whose one SKU is red. */
  @Test
  public void exclusionsCountTheHeadsOfTruncatedGroups() {
    Params request =
        PRODUCTS
            .set("sort", "rank_i desc")
            .and(Params.of("group", true, "group.field", "brand_s", "group.truncate", true))
            .add("child.facet.field", "{!ex=c}color_s");
    assertCounts(
        twins.ours, request.add("child.fq", "{!tag=c}color_s:Blue"), "color_s", "Blue 1, Red 1");
    assertCounts(twins.ours, request.add("fq", "{!tag=c}brand_s:B"), "color_s", "Blue 1, Red 1");
  }

  @Test
  public void exclusionsCountWhatACollapseKeeps() {
    Params request =
        PRODUCTS
            .add("fq", "{!collapse field=brand_s max=rank_i}")
            .add("child.fq", "{!tag=c}color_s:Blue")
            .add("child.facet.field", "{!ex=c}size_s", "color_s");
    assertCounts(twins.ours, request, "size_s", "L 1, S 1");
    assertCounts(twins.ours, request, "color_s", "Blue 2");
  }

  /** P4 scores highest of brand A, and P1 comes first in the index. */
  @Test
  public void childFacetsCountWhatACollapseByScoreKeeps() {
    Params request =
        Params.of(
                "q",
                "+type_s:product id:P4^9",
                "fq",
                "{!collapse field=brand_s}",
                "fq",
                "{!tag=b}brand_s:A")
            .add("child.facet.field", "{!ex=b}size_s", "color_s");
    for (int cachedOrNot = 0; cachedOrNot < 2; cachedOrNot++) {
      assertCounts(twins.ours, request, "color_s", "Red 1");
      assertCounts(twins.ours, request, "size_s", "L 1, S 1");
    }
  }

  @Test
  public void childFacetsNeedASearch() {
    new Shop(twins.ours)
        .assertRefuses(Params.of("query", false, "child.facet.field", "size_s"), "query=false");
  }

  /** Asserts that the response is stock Solr's without facets, but for the facets. */
  private static JsonNode withFacets(String handler, Params request) {
    Params bare = request.add("omitHeader", true);
    ObjectNode answer = (ObjectNode) twins.ours.request(handler, bare.and(FACETS)).json();
    assertTrue(answer.remove("facet_counts").get("facet_fields").has("size_s"));
    assertEquals(twins.stock.request(handler, bare).json(), answer);
    return answer;
  }
}
