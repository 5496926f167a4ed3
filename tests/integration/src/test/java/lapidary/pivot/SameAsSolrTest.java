package lapidary.pivot;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.stream.Collectors;
import lapidary.dropin.Dice;
import lapidary.dropin.Differential;
import lapidary.dropin.GeneratedIndex;
import lapidary.dropin.Request;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import org.junit.Test;

/** Pivots and statistics against stock Solr's, on a random index with every kind of field. */
public class SameAsSolrTest {
  private static final List<String> MEASURES =
      List.of(
          "size_i",
          "sum(size_i,stock)",
          "IntPointFieldManyDocValues",
          "LongPointFieldOneDocValues",
          "FloatPointFieldOneDocValues",
          "DoublePointFieldManyDocValues",
          "DatePointFieldOneDocValues",
          "DatePointFieldManyDocValues",
          "TrieIntFieldManyDocValues",
          "TrieIntFieldManyUninverted",
          "TrieFloatFieldOneUninverted",
          "TrieDateFieldManyDocValues");

  /** Shards' sums are added in the order of their arrival, which only small numbers forgive. */
  private static final List<String> SMALL_MEASURES =
      List.of("size_i", "stock", "unused_is", "div(size_i,4)");

  private static final List<Params> RANGES =
      List.of(
          PivotRequests.range("size_i", 2, 30, 9),
          PivotRequests.range("DoublePointFieldManyDocValues", -10, 1, 2.5),
          PivotRequests.range(
              "DatePointFieldOneDocValues",
              "1969-01-01T00:00:00Z",
              "2030-01-01T00:00:00Z",
              "+30YEARS"));

  private final Dice dice = new Dice();

  @Test
  public void onOneCore() {
    PivotRequests requests = new PivotRequests(dice, GeneratedIndex.vocabulary(), MEASURES, RANGES);
    try (GeneratedIndex index = new GeneratedIndex(dice, 1)) {
      Differential differential = Differential.strict(index.cores, PivotRequests.ODDITIES);
      for (int step = 0; step < 2; step++) {
        index.addProducts(80);
        for (int i = 0; i < 250; i++) {
          differential.compare(
              dice.oneIn(4) ? requests.statistics() : requests.pivots(false),
              dice.oneIn(8) ? 3 : 1);
        }
        index.delete();
      }
      differential.assertAgreed();
    }
  }

  /**
   * Solr's coordinator sometimes gives incomplete counts or the wrong buckets. Where it agrees with
   * one core, the whole answer must be Solr's. Elsewhere an exact pivot must be that of one core.
   */
  @Test
  public void onThreeShards() {
    PivotRequests requests =
        new PivotRequests(dice, GeneratedIndex.vocabulary(), SMALL_MEASURES, RANGES);
    try (GeneratedIndex shards = new GeneratedIndex(new Dice(), 3);
        GeneratedIndex whole = new GeneratedIndex(new Dice(), 1)) {
      shards.addProducts(150);
      whole.addProducts(150);
      Core first = shards.cores.get(0);
      Params spread =
          Params.of(
              "shards", shards.cores.stream().map(Core::url).collect(Collectors.joining(",")));
      Differential differential = Differential.strict(shards.cores, PivotRequests.ODDITIES);
      int solrWasWrong = 0;
      for (int i = 0; i < 150; i++) {
        Request request = dice.oneIn(6) ? requests.statistics() : requests.pivots(true);

        Core one = whole.cores.get(0);
        if (pivots(one.stock(request.params))
            .equals(pivots(first.stock(request.params.and(spread))))) {
          differential.compare(request, 1);
          continue;
        }
        solrWasWrong++;
        for (Params single : eachPivot(request.params)) {
          if (isLeftToSolr(one, single)) {
            differential.compare(new Request(single, false), 1);
          } else {
            Response exact = first.select(single.and(spread));
            assertEquals(single.toString(), pivots(one.stock(single)), pivots(exact));
          }
        }
      }
      differential.assertAgreed();
      assertTrue(solrWasWrong + " requests were not compared with Solr", solrWasWrong < 60);
    }
  }

  private static List<Params> eachPivot(Params params) {
    return params.entries().stream()
        .filter(entry -> entry.getKey().equals("facet.pivot"))
        .map(entry -> params.set("facet.pivot", entry.getValue()))
        .collect(Collectors.toList());
  }

  private static boolean isLeftToSolr(Core core, Params params) {
    Response answer = core.select(params.add("debug", "timing"));
    return answer.status() != 200
        || answer.json().at("/debug/lapidary").findParents("reason").stream()
            .anyMatch(report -> report.get("type").asText().equals("facet.pivot"));
  }

  private static String pivots(Response answer) {
    return answer.status() == 200
        ? answer.json().at("/facet_counts/facet_pivot").toString()
        : "an error";
  }
}
