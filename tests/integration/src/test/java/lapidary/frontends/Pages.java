package lapidary.frontends;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import lapidary.dropin.Dice;
import lapidary.dropin.Differential;
import lapidary.dropin.FieldFacetRequests;
import lapidary.dropin.GroupedRequests;
import lapidary.dropin.JsonFacetRequests;
import lapidary.dropin.RangeRequests;
import lapidary.dropin.Request;
import lapidary.dropin.Vocabulary;
import lapidary.pivot.PivotRequests;

/** Random pages, as front ends send them to the handlers of a {@link Store}. */
public final class Pages {
  private static final List<String> HANDLERS =
      List.of("/select", "/full", "/catalog", "/library", "/byField", "/byJoin");

  private final Dice dice;
  private final List<Supplier<Request>> generators;

  public Pages(Dice dice, boolean isSharded) {
    this.dice = dice;
    generators = generators(dice, new Searches(isSharded), isSharded);
  }

  /** Shards' sums are added in the order of their arrival, which only small numbers forgive. */
  static List<Supplier<Request>> generators(Dice dice, Vocabulary vocabulary, boolean isSharded) {
    List<String> measures = new ArrayList<>(List.of("size_i", "year", "codes", "div(size_i,4)"));
    measures.addAll(
        isSharded
            ? List.of()
            : List.of(
                "DatePointFieldOneDocValues",
                "TrieDoubleFieldManyUninverted",
                "TrieDateFieldOneUninverted"));
    PivotRequests pivots =
        new PivotRequests(
            dice,
            vocabulary,
            measures,
            List.of(
                PivotRequests.range("size_i", 2, 30, 9),
                PivotRequests.range("year", 190, 1960, 600)));
    Supplier<Request> fields = new FieldFacetRequests(dice, vocabulary, isSharded ? 2 : 1);
    Supplier<Request> json = new JsonFacetRequests(dice, vocabulary, 2).acrossShards(isSharded);
    return List.of(
        fields,
        fields,
        json,
        json,
        new RangeRequests(dice, vocabulary),
        new GroupedRequests(dice, vocabulary, isSharded ? 2 : 1, List.of("work_s")),
        () -> pivots.pivots(isSharded),
        pivots::statistics);
  }

  public void send(int count, Differential to) {
    for (int left = count; left > 0; left--) {
      to.compare(dice.among(HANDLERS), dice.among(generators).get(), 1);
    }
  }
}
