package lapidary.bench;

import java.util.function.Function;

/** A kind of faceting request, which becomes a trial once it has a query. */
final class Facet {
  final String name;
  final Corpus corpus;
  private final Function<String, Trial> trials;

  Facet(String name, Corpus corpus, Function<String, Trial> trials) {
    this.name = name;
    this.corpus = corpus;
    this.trials = trials;
  }

  Trial on(String query) {
    return trials.apply(query);
  }
}
