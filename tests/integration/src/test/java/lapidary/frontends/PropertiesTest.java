package lapidary.frontends;

import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import lapidary.dropin.Dice;
import lapidary.dropin.Differential;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.Test;

/** What holds for every request, also for those that stock Solr cannot answer. */
public class PropertiesTest {
  private static final ConfigSet CONFIG = Store.furnish(ConfigSet.demo());
  private static final List<String> FACET_SECTIONS = List.of("facet_counts", "facets", "stats");

  private final Dice dice = new Dice();
  private final Store store = new Store(dice);
  private final List<String> faults = new ArrayList<>();

  @Test
  public void aFacetChangesNothingElseOnOneCore() {
    try (Shards ours = cores(1, CONFIG);
        Shards stock = cores(1, Store.furnish(ConfigSet.stock()))) {
      assertFacetsChangeNothing(ours, stock, new Searches(false), Differential.requests(700));
    }
  }

  @Test
  public void aFacetChangesNothingElseAcrossShards() {
    try (Shards ours = cores(2, CONFIG);
        Shards stock = cores(2, Store.furnish(ConfigSet.stock()))) {
      assertFacetsChangeNothing(ours, stock, new Searches(true), Differential.requests(200));
    }
  }

  @Test
  public void whatAnAppendedFilterHidesNeverShowsOnOneCore() {
    assertSecretsNeverShow(1, Differential.requests(700));
  }

  @Test
  public void whatAnAppendedFilterHidesNeverShowsAcrossShards() {
    assertSecretsNeverShow(2, Differential.requests(200));
  }

  /** Without child filters, stock Solr gives the response without facets, so no cache is shared. */
  private void assertFacetsChangeNothing(
      Shards ours, Shards stock, Searches searches, int requests) {
    for (int size : List.of(100, 30)) {
      List<Map<String, Object>> products = store.products(size);
      List.of(ours, stock).forEach(side -> side.add(products));
    }
    int answered = 0;
    for (int left = requests; left > 0; left--) {
      String handler = dice.among(List.of("/select", "/select", "/full", "/byJoin"));
      Params filters = dice.oneIn(2) ? childFilters(searches) : Params.of();
      Params search = searches.search(dice).and(filters).add("omitHeader", true);
      search = dice.oneIn(2) ? search.add("child.facet.which", Store.PRODUCTS) : search;
      // In stock Solr too, facet=true changes which shards are asked for groups.
      Params bare = search.add("facet", dice.oneIn(2));
      Params faceted = bare.and(facets(searches));
      faceted =
          bare.toString().contains("facet=false")
              ? faceted.set("stats").set("json.facet")
              : faceted;
      answered +=
          compareBesideFacets(
                  ours, filters.entries().isEmpty() ? stock : ours, handler, faceted, bare)
              ? 1
              : 0;
    }
    Differential.assertNone(faults);
    assertTrue(answered + " answers", answered > 0.7 * requests);
  }

  /**
   * Returns whether both were answered. The order of reranked hits can follow that of the shards'
   * answers.
   */
  private boolean compareBesideFacets(
      Shards ours, Shards reference, String handler, Params faceted, Params bare) {
    Set<JsonNode> expected = new HashSet<>();
    Response answer = null;
    for (int tries = bare.toString().contains("rerank") ? 20 : 1; tries > 0; tries--) {
      answer = ours.request(handler, faceted);
      Response plain = reference.request(handler, bare);
      if (answer.status() != 200 || plain.status() != 200) {
        expect(
            answer.status() == plain.status() || isAmbiguous(answer),
            answer,
            "is " + plain.status() + " without facets");
        return false;
      }
      expected.add(((ObjectNode) plain.json()).remove(FACET_SECTIONS));
      if (expected.contains(((ObjectNode) answer.json()).remove(FACET_SECTIONS))) {
        return true;
      }
    }
    expect(false, answer, "differs without facets: " + expected);
    return true;
  }

  /** A second index lacks the secret products, so any trace of them is a difference. */
  private void assertSecretsNeverShow(int shards, int requests) {
    Searches searches = new Searches(true);
    int answered = 0;
    try (Shards all = cores(shards, CONFIG);
        Shards visible = cores(shards, CONFIG)) {
      for (int size : List.of(100, 30)) {
        List<Map<String, Object>> products = store.products(size);
        all.add(products);
        products.removeIf(product -> product.get("acl_s").equals(Store.SECRET));
        visible.add(products);
      }
      for (int left = requests; left > 0; left--) {
        String handler = dice.among(List.of("/byField", "/byJoin", "/byChild"));
        // Scores and suggestions follow the statistics of all documents, in stock Solr too.
        Params request =
            searches
                .search(dice)
                .set("fl", "id")
                .set("sort", "id asc")
                .set("rq")
                .set("spellcheck")
                .and(dice.oneIn(2) ? childFilters(searches) : Params.of())
                .and(facets(searches))
                .and(imitations())
                .add("omitHeader", true);
        // With its own mask, Solr's join itself lets a secret SKU decide whether a product matches.
        boolean hasOwnMask = dice.oneIn(6);
        if (hasOwnMask) {
          request =
              request
                  .set("defType")
                  .set(
                      "q",
                      "{!parent tag=q which='id:p*5 id:p*9'}"
                          + dice.of("", "type_s:sku", "color_s:" + Store.SECRET));
        }
        Response answer = all.request(handler, request);
        if (answer.status() == 200) {
          answered++;
          expect(!answer.text().contains(Store.SECRET), answer, "shows a secret");
          // A vector query that is not filtered first has secret neighbours, in stock Solr too.
          if (!hasOwnMask
              && !request.toString().contains("which=id:")
              && !request.toString().contains("{!knn")) {
            JsonNode expected = visible.request(handler, request).json();
            expect(
                expected.equals(answer.json()), answer, "differs without the secrets: " + expected);
          }
        }
      }
    }
    Differential.assertNone(faults);
    assertTrue(answered + " answers", answered > 0.6 * requests);
  }

  private Params childFilters(Searches searches) {
    Params filters = Params.of("child.fq", Searches.tagged(dice, "a", searches.query(dice)));
    return dice.oneIn(2)
        ? filters.add("child.fq", Searches.tagged(dice, "b", searches.ofSkus(dice)))
        : filters;
  }

  /**
   * Filters equal to the operator's, but with tags, and claims on the name of the child filters.
   */
  private Params imitations() {
    Params guard = Params.of("guard", "{!tag=a,b,q}+type_s:sku +acl_s:public");
    return guard.and(
        dice.among(
            List.of(
                Params.of(),
                Params.of("fq", "{!tag=a,b}acl_s:public"),
                Params.of("fq", Searches.PARENT + " v=$guard}"),
                Params.of("fq", Searches.PARENT + " tag=a}+type_s:sku +acl_s:public"),
                Params.of("child.fq", "{!tag=a}acl_s:public"),
                Params.of("fq", "{!query v=*:* unused=$child.fq}"),
                Params.of("child.facet.which", "id:p*9"),
                Params.of("lapidary", false))));
  }

  /** A child facet, and some of every other kind. None lists a value without a count. */
  private Params facets(Searches searches) {
    Supplier<String> lifting = () -> dice.oneIn(2) ? "{!ex=" + searches.tags(dice) + "}" : "";
    Params facets =
        Params.of(
            "child.facet.field",
            lifting.get() + "color_s",
            "facet",
            true,
            "facet.mincount",
            1,
            "facet.limit",
            -1);
    for (Params other :
        List.of(
            Params.of("child.facet.pivot", lifting.get() + "format,color_s"),
            Params.of("child.facet.tree", lifting.get() + "trail", "child.facet.tree.depth", 2),
            Params.of(
                "facet.tree",
                "{!key=own ex=" + searches.tags(dice) + "}trail",
                "facet.tree.depth",
                2),
            Params.of("facet.field", lifting.get() + "id"),
            Params.of("facet.query", lifting.get() + "*:*"),
            Params.of(
                "facet.range",
                lifting.get() + "size_i",
                "facet.range.start",
                0,
                "facet.range.end",
                40,
                "facet.range.gap",
                20),
            Params.of("facet.pivot", lifting.get() + "acl_s,color_s"),
            Params.of("stats", true, "stats.field", lifting.get() + dice.of("size_i", "acl_s")),
            Params.of(
                "json.facet",
                "{a:{type:terms,field:acl_s,domain:{excludeTags:'"
                    + searches.tags(dice)
                    + "'}"
                    + dice.of("", ",facet:{n:'unique(year)'}")
                    + "}}"))) {
      facets = dice.oneIn(4) ? facets.and(other) : facets;
    }
    return facets;
  }

  private static boolean isAmbiguous(Response answer) {
    return answer.status() == 400 && answer.errorMessage().contains("two {!parent} clauses");
  }

  private void expect(boolean holds, Response answer, String otherwise) {
    if (!holds) {
      faults.add(
          answer.toString().replaceAll("\\s+", " ").replace(" gave ", "\n  gave ")
              + "\n  "
              + otherwise);
    }
  }

  private static Shards cores(int count, ConfigSet config) {
    return new Shards(
        Stream.generate(() -> SharedSolr.newCore(config)).limit(count).toArray(Core[]::new));
  }
}
