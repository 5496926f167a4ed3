package lapidary.demo;

import java.util.List;
import java.util.Map;
import lapidary.harness.Params;
import lapidary.harness.Response;

/**
 * The top values of some fields, as a request to Lapidary and as one to stock Solr. The requests
 * take a round number: each round has a query of its own with the same hits, so that no cache of
 * counts can answer it. Round 0 has the plain query.
 */
interface Question {
  int TOP = 10;

  List<String> fields();

  Params forLapidary(int round);

  Params forStock(int round);

  /** Requests without facets that put the round's matches in Solr's caches, for both sides. */
  List<Params> searches(int round);

  Map<String, Long> stockCounts(Response response, String field);

  /** A clause that makes the round's query a new one. */
  static String novelty(int round) {
    return round == 0 ? "" : " -id:lapidary_demo_round_" + round;
  }
}
