package lapidary.bench;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** A scored search that is in no cache, with ten hits and some facets. */
final class Page {
  private static final int WARM_UP_MILLIS = 4_000;
  private static final int FEW_HITS_RANK = 3_000;

  /** Each share of the hits, as the rank of a word that so many titles have. */
  enum Share {
    HALF("half", 1),
    TENTH("a tenth", 6),
    HUNDREDTH("a hundredth", 66),
    THOUSANDTH("a thousandth", 700);

    final String text;
    private final int rank;

    Share(String text, int rank) {
      this.text = text;
      this.rank = rank;
    }
  }

  final String name;
  private final Params filters;
  private final Params facets;
  private Params ownFacets;
  private Map<Side, UnaryOperator<Object>> readers = Map.of();

  Page(String name, Params filters, Params facets) {
    this.name = name;
    this.filters = filters;
    this.facets = facets;
    this.ownFacets = facets;
  }

  /** Has Lapidary asked in a form that stock Solr lacks. The readers give both answers one form. */
  Page asLapidarysOwn(
      Params own, UnaryOperator<Object> stockReader, UnaryOperator<Object> ownReader) {
    ownFacets = own;
    readers = Map.of(Side.STOCK, stockReader, Side.LAPIDARY, ownReader);
    return this;
  }

  /** The three sides take turns. */
  Timings measure(Lab lab, Share share) throws Exception {
    Client client = lab.warm(Records.INSTANCE);
    warmUp(lab, client, share);
    Timings timings = new Timings();
    for (int round = 0; round < lab.settings.rounds; round++) {
      Trial trial = trial(lab, share.rank);
      List<Side> sides = new ArrayList<>(lab.sides(round));
      sides.add(round % (sides.size() + 1), Side.BARE);
      Map<Side, Response> replies = new HashMap<>();
      for (Side side : sides) {
        client.awaitIdle();
        replies.put(side, client.send(side, trial));
        timings.add(side, Client.millis(replies.get(side)));
      }
      client.compare(trial, replies);
    }
    return timings;
  }

  /** Most requests have few hits, since the JIT needs thousands. */
  private void warmUp(Lab lab, Client client, Share share) {
    for (Side side : List.of(Side.LAPIDARY, Side.STOCK, Side.BARE)) {
      boolean runs = side == Side.BARE || lab.sides(0).contains(side);
      double spent = 0;
      for (int sent = 0; runs && spent < WARM_UP_MILLIS / (side == Side.BARE ? 4 : 1); sent++) {
        spent +=
            Client.millis(
                client.send(
                    side, trial(lab, sent < 8 || sent % 50 == 0 ? share.rank : FEW_HITS_RANK)));
      }
    }
  }

  /** Each side's search has the same hits and scores under a cache key of its own. */
  private Trial trial(Lab lab, int rank) {
    String words = lab.queries.words(rank);
    Trial trial = new Trial();
    for (Side side : Side.values()) {
      Params search =
          Params.of("echoParams", "none", "fl", "id,score", "defType", "edismax", "qf", "title_t")
              .add("q", words + " " + lab.queries.unknownWord())
              .and(filters);
      trial.ask(
          side,
          side == Side.BARE ? search : search.and(side == Side.STOCK ? facets : ownFacets),
          readers.getOrDefault(side, Page::sections));
    }
    return trial;
  }

  private static Object sections(Object json) {
    Map<?, ?> sections = new HashMap<>((Map<?, ?>) json);
    sections.keySet().removeAll(List.of("responseHeader", "response"));
    if (sections.isEmpty()) {
      throw new IllegalStateException("the response has no facets");
    }
    return sections;
  }
}
