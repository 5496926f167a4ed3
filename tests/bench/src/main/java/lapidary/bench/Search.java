package lapidary.bench;

import java.util.List;
import lapidary.harness.Params;

/** A scored search for any of some words, whose ranks give it a share of the hits. */
final class Search {
  static final Search HALF = inTitles("half", 1);
  static final Search TENTH = inTitles("a tenth", 6);
  static final Search HUNDREDTH = inTitles("a hundredth", 66);
  static final Search THOUSANDTH = inTitles("a thousandth", 700);
  static final Search FIFTH_OF_PRODUCTS = inBrands("a fifth", 1, 2, 3, 4);
  static final Search HUNDREDTH_OF_PRODUCTS = inBrands("a hundredth", 10);

  final String share;
  final Corpus corpus;
  private final String field;
  private final Vocabulary words;
  private final List<Integer> ranks;

  private Search(String share, Corpus corpus, String field, Vocabulary words, Integer... ranks) {
    this.share = share;
    this.corpus = corpus;
    this.field = field;
    this.words = words;
    this.ranks = List.of(ranks);
  }

  private static Search inTitles(String share, Integer... ranks) {
    return new Search(share, Records.INSTANCE, "title_t", Records.INSTANCE.words, ranks);
  }

  private static Search inBrands(String share, Integer... ranks) {
    return new Search(share, Catalogue.INSTANCE, "brand_t", Catalogue.INSTANCE.brands, ranks);
  }

  /** About 2,000, which take little time. */
  Search withFewHits() {
    return corpus == Records.INSTANCE ? THOUSANDTH : inBrands("few", 50);
  }

  String newWords(Queries queries) {
    return queries.words(words, ranks);
  }

  /** Each request for the same words has their hits and scores, under a cache key of its own. */
  Params request(Queries queries, String chosenWords) {
    return Params.of("echoParams", "none", "fl", "id,score", "defType", "edismax", "qf", field)
        .add("q", chosenWords + " " + queries.unknownWord());
  }
}
