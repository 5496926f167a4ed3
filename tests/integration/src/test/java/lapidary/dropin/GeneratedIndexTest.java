package lapidary.dropin;

import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.Test;

/** Random requests on a random index that keeps changing. */
public class GeneratedIndexTest {
  private static final List<String> KEYS = List.of("word_s", "word_s", "color_s", "id", "unused_s");

  private final Dice dice = new Dice();
  private final Vocabulary vocabulary = GeneratedIndex.vocabulary();
  private final JsonFacetRequests jsonFacets = new JsonFacetRequests(dice, vocabulary, 3);

  @Test
  public void fieldFacetsOnOneCore() {
    Supplier<Request> fieldFacets = new FieldFacetRequests(dice, vocabulary, 1);
    assertTrue(compare(1, 200, fieldFacets, FieldFacetRequests.ODDITIES).cacheHits() > 0);
  }

  @Test
  public void fieldFacetsOnThreeShards() {
    compare(3, 40, new FieldFacetRequests(dice, vocabulary, 3), FieldFacetRequests.ODDITIES);
  }

  @Test
  public void jsonFacetsOnOneCore() {
    assertTrue(compare(1, 300, jsonFacets, JsonFacetRequests.ODDITIES).cacheHits() > 0);
  }

  @Test
  public void jsonFacetsOnThreeShards() {
    compare(3, 70, jsonFacets.acrossShards(true), JsonFacetRequests.ODDITIES);
  }

  @Test
  public void rangesOnOneCore() {
    compare(1, 120, new RangeRequests(dice, vocabulary), RangeRequests.ODDITIES);
  }

  @Test
  public void rangesOnThreeShards() {
    compare(3, 30, new RangeRequests(dice, vocabulary), RangeRequests.ODDITIES);
  }

  @Test
  public void groupsOnOneCore() {
    compare(1, 120, new GroupedRequests(dice, vocabulary, 1, KEYS), GroupedRequests.ODDITIES);
  }

  @Test
  public void groupsOnThreeShards() {
    compare(3, 30, new GroupedRequests(dice, vocabulary, 3, KEYS), GroupedRequests.ODDITIES);
  }

  /** The requests that were repeated before a change are sent again after it. */
  private Differential compare(
      int shards, int perStep, Supplier<Request> requests, Set<String> odd) {
    try (GeneratedIndex index = new GeneratedIndex(dice, shards)) {
      Differential differential = Differential.strict(index.cores, odd);
      List<Runnable> steps =
          List.of(
              () -> index.addProducts(120),
              () -> index.addProducts(40),
              index::delete,
              index::updateInPlace,
              () -> index.addProducts(10));
      List<Request> repeated = new ArrayList<>();
      for (Runnable step : steps) {
        step.run();
        repeated.forEach(request -> differential.compare(request, 1));
        repeated.clear();
        for (int i = 0; i < perStep * Integer.getInteger("tests.times", 1); i++) {
          Request request = requests.get();
          boolean repeats = dice.oneIn(8);
          differential.compare(request, repeats ? 3 : 1);
          if (repeats) {
            repeated.add(request);
          }
        }
      }
      differential.assertAgreed();
      return differential;
    }
  }
}
