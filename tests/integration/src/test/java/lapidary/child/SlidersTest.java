package lapidary.child;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import lapidary.cloud.Products;
import lapidary.dropin.Dice;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.Test;

/** {@code child.stats.field} and {@code child.facet.query}, against stock Solr's searches. */
public class SlidersTest {
  private static final String PRODUCTS = "type_s:product";
  private static final String STATISTICS =
      " min=true max=true sum=true count=true missing=true mean=true}";

  private final Dice dice = new Dice();

  @Test
  public void queriesCountHitsAndStatisticsCoverTheirCountedChildren() {
    try (Core core = SharedSolr.newCore(ConfigSet.demo().withoutMerges())) {
      Products products = new Products(dice);
      for (int taste = 0; taste < 3; taste++) {
        core.add(products.make(80, taste)).commit();
        for (int left = 12; left > 0; left--) {
          check(core);
        }
      }
    }
  }

  private void check(Core core) {
    String parents = "+" + PRODUCTS + dice.of("", " +sale_b:true", " -color_s:c1");
    String ticked = dice.among(List.of("color_s:c0", "size_i:[0 TO 12]"));
    String band = dice.among(List.of("price_d:[0 TO 9.5]", "price_d:[20 TO *]", "tag_ss:t0"));
    boolean lifts = dice.oneIn(2);
    String local = "{!key=k" + (lifts ? " ex=c" : "");
    JsonNode answer =
        core.select(
                Params.of(
                        "q",
                        parents,
                        "rows",
                        0,
                        "child.facet.which",
                        PRODUCTS,
                        "child.fq",
                        "{!tag=c}" + ticked)
                    .add("child.facet.query", local + "}" + band)
                    .add("child.stats.field", local + STATISTICS + "price_d"))
            .json();
    String counted = "+type_s:sku" + (lifts ? "" : " +" + ticked);
    Params inBand =
        Params.of("q", parents, "fq", "{!parent which=" + PRODUCTS + "}" + counted + " +" + band);
    assertEquals(
        inBand.toString(),
        core.stock(inBand).numFound(),
        answer.requiredAt("/facet_counts/facet_queries/k").asLong());
    Params children =
        Params.of(
            "q",
            "{!child of=" + PRODUCTS + "}" + parents,
            "fq",
            counted,
            "stats",
            true,
            "stats.field",
            "{!key=k" + STATISTICS + "price_d");
    assertEquals(
        children.toString(),
        core.stock(children).json().required("stats"),
        answer.required("stats"));
  }

  @Test
  public void anInvariantTurnsChildStatisticsOffAndStatsFacetDoesNotConcernThem() {
    Params request =
        Params.of("q", "id:p", "child.stats.field", "{!tag=s max=true}price_d", "stats.facet", "id")
            .add("child.facet.pivot", "{!stats=s}id");
    for (boolean isOn : List.of(true, false)) {
      String fixed = "<lst name='invariants'><bool name='stats'>" + isOn + "</bool></lst>";
      try (Core core = SharedSolr.newCore(ConfigSet.demo().withSelect(fixed))) {
        core.updateJson("[{id:'p',_childDocuments_:[{id:'a',price_d:5}]}]").commit();
        assertEquals(
            isOn ? List.of("5.0", "5.0") : List.of(),
            core.select(request).json().findValuesAsText("max"));
      }
    }
  }

  @Test
  public void ordinaryStatisticsShareTheSectionWhicheverComponentComputesThem() {
    String ours = "<searchComponent name=\"stats\"";
    for (ConfigSet config :
        List.of(
            ConfigSet.demo(),
            ConfigSet.demo().replaceInSolrconfig(ours, "<searchComponent name=\"unused\""))) {
      try (Core core = SharedSolr.newCore(config)) {
        core.updateJson(
                "[{id:'p',price_d:1,_childDocuments_:[{id:'a',price_d:5},{id:'b',price_d:7}]}]")
            .commit();
        Params request = Params.of("q", "id:p", "stats", true, "stats.field", "{!max=true}price_d");
        for (Params route : List.of(Params.of(), Params.of("shards", core.url()))) {
          Response answer =
              core.select(
                  request.and(route).add("child.stats.field", "{!key=skus max=true}price_d"));
          assertEquals(
              Json.parse("{'stats_fields':{'price_d':{'max':1.0},'skus':{'max':7.0}}}"),
              answer.json().get("stats"));
          assertEquals(answer.text(), 2, answer.text().split("stats_fields").length);
        }
        assertTrue(
            core.select(request.add("child.stats.field", "price_d"))
                .errorMessage()
                .contains("{!key=other}"));
      }
    }
  }
}
