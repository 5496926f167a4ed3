package lapidary.bench;

import java.util.List;
import java.util.function.Supplier;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** The requests on the library when three cores share it. */
final class Sharding {
  static final Facet PIVOT =
      new Facet(
          "3 shards: " + LibraryFacets.PIVOT.name,
          Library.ON_THREE_SHARDS,
          LibraryFacets.PIVOT::on);

  private static final Facet SUBJECT =
      new Facet("inexact subject", Library.ON_THREE_SHARDS, LibraryFacets.SUBJECT::on);
  private static final Facet EXACT_SUBJECT =
      new Facet("exact subject", Library.ON_THREE_SHARDS, Sharding::exactSubject);

  private Sharding() {}

  /** Each request has a query of its own, so that neither finds the other's counts cached. */
  static Result exactAgainstInexact(Lab lab, int percent, double limit) throws Exception {
    Client client = lab.warm(Library.ON_THREE_SHARDS);
    List<Facet> facets = List.of(EXACT_SUBJECT, SUBJECT);
    List<Timings> timings = List.of(new Timings(), new Timings());
    Supplier<String> queries = () -> lab.queries.percent(percent);
    facets.forEach(facet -> Duel.warmUp(lab, client, facet, () -> facet.on(queries.get())));
    for (int round = 0; round < lab.settings.rounds; round++) {
      for (int turn : List.of(round % 2, 1 - round % 2)) {
        Trial trial = facets.get(turn).on(queries.get());
        client.prime(trial);
        client.awaitIdle();
        Response reply = client.send(Side.LAPIDARY, trial);
        timings.get(turn).add(Side.LAPIDARY, Client.millis(reply));
        Comparison.requireSame(
            trial.answer(Side.STOCK, client.send(Side.STOCK, trial)),
            trial.answer(Side.LAPIDARY, reply));
      }
    }
    return Result.quotient(
        timings.get(0).median(Side.LAPIDARY), timings.get(1).median(Side.LAPIDARY), "ms", limit);
  }

  private static Trial exactSubject(String query) {
    Trial trial = LibraryFacets.SUBJECT.on(query);
    Params exact = trial.request(Side.LAPIDARY).add("facet.exact", "true");
    return trial.ask(Side.LAPIDARY, exact, Answers::facetFields);
  }
}
