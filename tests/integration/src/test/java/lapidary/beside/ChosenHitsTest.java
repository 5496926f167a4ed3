package lapidary.beside;

import static lapidary.beside.Shops.PARENT;
import static lapidary.beside.Shops.assertCounts;
import static lapidary.beside.Shops.hits;
import static lapidary.beside.Shops.list;
import static lapidary.beside.Shops.shards;
import static lapidary.model.Fixtures.threeCoats;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import lapidary.model.Doc;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/**
 * Which clause is the child query, and that {@code child.fq} holds wherever hits are chosen or
 * ordered.
 */
public class ChosenHitsTest {
  private static final String VECTORS =
      "<fieldType name='vector' class='solr.DenseVectorField' vectorDimension='2'"
          + " similarityFunction='euclidean'/><field name='v' type='vector' indexed='true'"
          + " stored='false'/>";
  private static final Params BY_ID = Params.of("sort", "id asc", "fl", "id");
  private static final Params GREY = Params.of("child.fq", "{!tag=c}color_s:Grey");
  private static final Params COLORS = Params.of("child.facet.field", "{!ex=c}color_s");
  private static final String IMPOSED = list("appends", "child.fq", "color_s:Grey");
  private static Core coats;

  @BeforeClass
  public static void index() {
    List<Doc> docs = threeCoats();
    for (Doc coat : docs) {
      coat.with("line_s", "all");
      coat.block().stream()
          .filter(doc -> doc != coat)
          .forEach(sku -> sku.with("v", Double.valueOf(sku.labels("price_d").get(0)), 0));
    }
    coats =
        Shops.with(
            ConfigSet.demo()
                .withSchema(VECTORS)
                .withElevatorAndSpellcheck("code_t")
                .withSelect(
                    "<arr name='last-components'><str>elevator</str><str>spellcheck</str></arr>"),
            docs);
  }

  @AfterClass
  public static void close() {
    coats.close();
  }

  @Test
  public void oneSideOfAnOrIsNotTheChildQuery() {
    Params clauses = BY_ID.and(Params.of("name", "name_t:coat", "code", PARENT + "}code_t:suede"));
    for (Params search :
        List.of(
            Params.of("q", "name_t:coat OR " + PARENT + " v=code_t:coat}"),
            Params.of("q", "{!bool should=$name should=$code}"),
            Params.of("q", "{!maxscore}name_t:coat {!v=$code}"),
            Params.of("q", "{!boost b=2}+(name_t:coat {!v=$code})"),
            Params.of(
                "q",
                "name_t:coat {!v=$code}",
                "defType",
                "edismax",
                "qf",
                "name_t",
                "uf",
                "* _query_"),
            Params.of("q", "*:*", "fq", "{!bool should=$name should=$code}"))) {
      Params request = clauses.and(search);
      assertCounts(coats, request.and(COLORS), "color_s", "Grey 2, Pink 1, Tan 1");
      assertEquals(request.toString(), "C1 C2", hits(coats, request.and(GREY)));
    }
  }

  @Test
  public void aTagThatAKnnFacetNamesIsNotLiftedForSolrsNextFacet() {
    Params request =
        Shops.PRODUCTS
            .and(GREY)
            .add("child.fq", "{!tag=p}price_d:[* TO *]")
            .and(Params.of("lapidary", false, "facet", true));
    for (String knn : List.of("excludeTags=c", "includeTags=c", "excludeTags=p", "")) {
      for (Map.Entry<String, Integer> lifted :
          Map.of("p", 2, "c", 3, "c,p", 3, "other", 2).entrySet()) {
        Params both =
            request
                .add("facet.query", "{!knn f=v topK=9 " + knn + "}[1,0]")
                .add(
                    "json.facet",
                    "{n:{type:query,q:'*:*',domain:{excludeTags:'" + lifted.getKey() + "'}}}");
        assertEquals(
            both.toString(),
            (int) lifted.getValue(),
            coats.select(both).json().requiredAt("/facets/n/count").asInt());
      }
    }
  }

  @Test
  public void aTagThatAKnnFacetNamesLeavesTheFiltersAsTheyWere() {
    Params request =
        Shops.PRODUCTS
            .and(GREY)
            .add("fq", "{!tag=c,x}id:C1")
            .and(Params.of("lapidary", false, "facet", true, "debug", "query"));
    Params withKnn = request.add("facet.query", "{!knn f=v topK=9 excludeTags=c}[1,0]");
    String filters = "/debug/parsed_filter_queries";
    assertEquals(
        coats.select(request).json().requiredAt(filters),
        coats.select(withKnn).json().requiredAt(filters));
    JsonNode pivot =
        coats
            .select(withKnn.add("facet.pivot", "{!ex=x key=p}line_s"))
            .json()
            .requiredAt("/facet_counts/facet_pivot/p/0");
    assertEquals(2, pivot.get("count").asInt());
  }

  @Test
  public void anOptionalClauseThatEveryHitNeedsIsTheChildQuery() {
    Params clauses = COLORS.and(Params.of("name", "name_t:coat", "code", PARENT + "}code_t:suede"));
    for (Params search :
        List.of(
            Params.of("q", "{!bool should=$code}"),
            Params.of("q", "({!v=$code}) -id:none"),
            Params.of(
                "q",
                "name_t:coat {!v=$code}",
                "defType",
                "edismax",
                "qf",
                "name_t",
                "uf",
                "* _query_",
                "mm",
                "100%"))) {
      assertCounts(coats, clauses.and(search), "color_s", "Tan 1");
    }
  }

  @Test
  public void aTagInsideAnOptionalClauseLiftsFromTheHits() {
    Params request =
        COLORS.and(
            Params.of(
                "q",
                "id:C3 OR " + PARENT + " filters=$f v=type_s:sku}",
                "f",
                "{!tag=c}color_s:Tan"));
    assertEquals("C1 C3", hits(coats, request.and(BY_ID)));
    assertCounts(coats, request, "color_s", "Grey 2, Pink 1, Tan 1");
  }

  @Test
  public void childfieldGoesByTheCountedChildren() {
    Params skus = Params.of("q", PARENT + "}type_s:sku", "fl", "id");
    for (Params route : List.of(Params.of(), Params.of("shards", shards(coats)))) {
      Params cheapest = skus.and(route).add("sort", "childfield(price_d) asc");
      assertEquals("C3 C1 C2", hits(coats, cheapest));
      assertEquals("C2 C1", hits(coats, cheapest.and(GREY)));
      assertEquals("C1 C2", hits(coats, cheapest.add("child.fq", "-color_s:Pink")));
      assertEquals(
          "C2 C1",
          hits(coats, skus.and(route).and(GREY).add("sort", "childfield(color_s) desc,id desc")));
    }
    assertEquals(
        "C2",
        hits(
            coats,
            skus.and(GREY).add("fq", "{!collapse field=line_s sort='childfield(price_d) asc'}")));
    assertEquals(
        "C2",
        hits(
            coats,
            skus.and(GREY)
                .and(
                    Params.of(
                        "group",
                        true,
                        "group.field",
                        "line_s",
                        "group.main",
                        true,
                        "sort",
                        "childfield(price_d) asc"))));
  }

  @Test
  public void theNearestChildrenAreThoseThatPass() {
    Params nearest =
        Params.of("q", PARENT + " score=max v=$knn}", "knn", "{!knn f=v topK=2}[0,0]", "fl", "id");
    assertEquals("C3 C1", hits(coats, nearest));
    assertEquals("C2 C1", hits(coats, nearest.and(GREY)));
    assertEquals("C2 C1", hits(coats, nearest.and(GREY).add("sort", "childfield(price_d) asc")));
    assertEquals("C2", hits(coats, nearest.and(GREY).set("knn", "{!knn f=v topK=1}[0,0]")));
    assertCounts(coats, nearest.and(GREY).add("child.facet.field", "color_s"), "color_s", "Grey 2");
    assertCounts(coats, nearest.and(GREY).and(COLORS), "color_s", "Pink 1, Tan 1");
    Params hybrid =
        nearest
            .set("q", "{!bool should=id:none should=$join}")
            .add("join", PARENT + " score=max v=$knn}");
    assertEquals("C2 C1", hits(coats, hybrid.and(GREY)));
  }

  @Test
  public void aCollationIsTriedWithItsOwnChildQuery() {
    Params misspelt =
        Params.of(
            "q",
            PARENT + "}code_t:suade",
            "spellcheck",
            true,
            "spellcheck.collate",
            true,
            "spellcheck.maxCollationTries",
            3,
            "spellcheck.collateExtendedResults",
            true);
    for (Params route : List.of(Params.of(), Params.of("shards", shards(coats)))) {
      JsonNode collations =
          coats
              .select(misspelt.and(route).add("child.fq", "color_s:Tan"))
              .json()
              .at("/spellcheck/collations");
      assertEquals(PARENT + "}code_t:suede", collations.findPath("collationQuery").asText());
      assertEquals(1, collations.findPath("hits").asInt());
      // C1 has a grey SKU and one of suede, but none that is both.
      assertEquals(
          "[]",
          coats
              .select(misspelt.and(route).and(GREY))
              .json()
              .at("/spellcheck/collations")
              .toString());
    }
  }

  @Test
  public void elevationIsLetPastTheTagsThatItExcludes() {
    Params elevated = BY_ID.and(GREY).and(Params.of("q", "name_t:coat", "elevateIds", "C3"));
    assertEquals("C1 C2", hits(coats, elevated));
    Params waived = elevated.add("elevate.excludeTags", "c");
    assertEquals("C1 C2 C3", hits(coats, waived));
    assertEquals("C1 C2", hits(coats, waived.add("child.fq", "{!tag=p}price_d:[10 TO *]")));
    assertCounts(coats, waived.and(COLORS), "color_s", "Grey 2, Pink 1, Tan 1");
    assertCounts(coats, waived.add("child.facet.field", "color_s"), "color_s", "Grey 2");
  }

  @Test
  public void aHandlerThatCannotApplyAnImposedFilterKeepsItsCoreFromLoading() {
    int number = 0;
    for (String handler :
        List.of(
            "<requestHandler name='/guarded' class='solr.MoreLikeThisHandler'>"
                + IMPOSED
                + "</requestHandler>",
            "<requestHandler name='/guarded' class='solr.MoreLikeThisHandler'"
                + " startup='lazy'/><initParams path='/guarded'>"
                + IMPOSED
                + "</initParams>",
            "<requestHandler name='/guarded' class='solr.RealTimeGetHandler'>"
                + IMPOSED
                + "</requestHandler>",
            "<requestHandler name='/guarded' class='solr.SearchHandler'>"
                + IMPOSED
                + "<arr name='components'><str>query</str></arr></requestHandler>")) {
      String refusal =
          SharedSolr.get()
              .tryCreateCore("unguarded" + number++, ConfigSet.demo().withSolrconfig(handler))
              .errorMessage();
      assertTrue(
          refusal,
          refusal.contains("/guarded")
              && refusal.contains("fq={!parent which='PARENTS'}+(color_s:Grey)"));
    }
  }

  @Test
  public void aHandlerThatDoesNotSearchMayHaveOne() {
    try (Core core =
        Shops.with(
            ConfigSet.demo()
                .withSolrconfig(
                    "<initParams path='/select,/update,/terms'>" + IMPOSED + "</initParams>"),
            threeCoats())) {
      assertEquals("C1 C2", hits(core, BY_ID.add("q", "name_t:coat")));
    }
  }
}
