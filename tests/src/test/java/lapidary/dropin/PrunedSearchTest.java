package lapidary.dropin;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.After;
import org.junit.Test;

/** Searches that skip the hits which cannot reach the page give the page that Solr gives. */
public class PrunedSearchTest {
  private static final String RESULT_CACHE = "<queryResultCache size=\"512\" autowarmCount=\"0\"/>";
  private static final int WORDS = 3_000;
  private static final Params FACETS =
      Params.of("facet", true, "facet.field", "word_s", "lapidary", true, "debug", "timing");
  private static final Params SEARCH = FACETS.add("q", "name_t:(n0 n1)").add("fl", "id,score");

  private final Dice dice = new Dice();
  private Core core;

  /** Has the same documents, and caches that Lapidary has put nothing into. */
  private Core twin;

  @After
  public void close() {
    core.close();
    twin.close();
  }

  @Test
  public void randomSearchesGiveSolrsHitsScoresAndCounts() {
    index(withWindow(20, 200), 4_000);
    int pruned = 0;
    for (int round = 0; round < 400; round++) {
      // Keeps each search out of the cache of those before.
      double boost = 0.5 + round / 128.0;
      int start = dice.among(List.of(0, 0, 7, 100));
      int rows = dice.among(List.of(1, 10, 50));
      Params search =
          FACETS
              .add("defType", "edismax")
              .add("q", words(1 + dice.below(2)) + " n" + dice.below(8) + "^" + boost)
              .add("qf", dice.of("name_t", "name_t^3 text_t", "name_t text_t^0.1", "name_t tag_ss"))
              .add("tie", dice.of(0, 0.1))
              .add("fl", dice.of("id", "id,score"))
              .add("start", start)
              .add("rows", rows)
              .add("sort", dice.of("", "score desc", "score desc,size_i asc", "score desc,id desc"))
              .add("fq", dice.of("", "", "size_i:[10 TO *]", "-word_s:w0"))
              .add("bq", dice.of("", "", "word_s:w3^2"));
      int hits = twin.stock(search).json().requiredAt("/response/numFound").asInt();
      int windowsEnd = (start + rows + 19) / 20 * 20;
      boolean hasHitsToSkip = hits >= 8 * windowsEnd;
      assertPruned(hasHitsToSkip, search);
      pruned += hasHitsToSkip ? 1 : 0;
    }
    assertTrue(pruned + " were pruned", pruned >= 300);
  }

  /** The search starts on the word of the terms' frequencies, which a wide filter can belie. */
  @Test
  public void farFewerHitsThanExpected() {
    index(ConfigSet.demo(), 2_000);
    assertPruned(true, SEARCH.add("fq", "-name_t:n0 -name_t:n1"));
    assertPruned(true, SEARCH.set("q", "name_t:(n0 n2000)").add("fq", "-name_t:n0"));
  }

  /** Eight terms that every document has promise four times as many hits as there are documents. */
  @Test
  public void noMoreHitsAreExpectedThanTheIndexHasDocuments() {
    start(ConfigSet.demo());
    List<Object> documents = new ArrayList<>();
    for (int number = 0; number < 500; number++) {
      documents.add(Map.of("id", "d" + number, "word_s", "w", "name_t", "a b c d e f g h"));
    }
    List.of(core, twin).forEach(each -> each.add(documents).commit());
    Params search = SEARCH.set("q", "name_t:(a b c d e f g h)");
    assertPruned(false, search.add("rows", 63));
    assertPruned(true, search.set("q", "name_t:(a^2 b c d e f g h)").add("rows", 62));
  }

  @Test
  public void notWhereAFunctionBreaksTies() {
    index(ConfigSet.demo(), 500);
    assertPruned(false, SEARCH.add("sort", "score desc,abs(size_i) desc"));
    assertPruned(
        false,
        SEARCH
            .set("q", "name_t:(n0 n2)")
            .add("sort", "score desc,query($alike) desc")
            .add("alike", "{!join from=word_s to=word_s score=max}name_t:n9"));
    assertPruned(
        false,
        SEARCH
            .set("q", "name_t:(n0 n3)")
            .add("sort", "score desc,childfield(size_i,$family) desc")
            .add("family", "{!parent which=id:*}name_t:absent"));
    assertPruned(true, SEARCH.set("q", "name_t:(n0 n4)").add("sort", "score desc,_docid_ desc"));
  }

  @Test
  public void laterPagesComeFromSolrsCacheUntilTheWindowEnds() {
    index(withWindow(20, 40), 500);
    assertPruned(true, SEARCH);
    assertPruned(false, SEARCH.add("start", 10));
    assertPruned(true, SEARCH.add("start", 20));
    assertPruned(false, SEARCH.add("start", 40));
  }

  @Test
  public void aCachedPageWithoutScoresIsSearchedAgainForThem() {
    index(ConfigSet.demo(), 500);
    assertPruned(true, SEARCH.set("fl", "id"));
    assertPruned(true, SEARCH);
    assertPruned(false, SEARCH.set("fl", "id"));
  }

  @Test
  public void notWhereLittleCouldBeSkipped() {
    index(ConfigSet.demo(), 500);
    assertPruned(false, SEARCH.add("sort", "size_i asc,score desc"));
    assertPruned(false, SEARCH.add("sort", "score asc"));
    assertPruned(false, SEARCH.add("multiThreaded", true));
    assertPruned(false, SEARCH.add("rows", 200));
    assertPruned(false, SEARCH.set("q", "+name_t:(n0 n1) _val_:size_i"));
    assertPruned(false, SEARCH.set("q", "{!cache=false}name_t:(n0 n1)"));
    assertPruned(false, SEARCH.set("q", "word_s:(w0 w1 w2)"));
    assertPruned(true, SEARCH.set("q", "name_t:(n0 n2)"));
  }

  /**
   * Lucene counts the phrase twice in each title, and bounds its score as if it were there once.
   */
  @Test
  public void aBoostedPhraseWithADoubledWordKeepsItsBestHit() {
    String stems = "<tokenizer name='whitespace'/>%s<filter name='englishMinimalStem'/></analyzer>";
    start(
        ConfigSet.demo()
            .withSchema(
                "<fieldType name='stems' class='solr.TextField'><analyzer type='index'>"
                    + String.format(stems, "<filter name='keywordRepeat'/>")
                    + "<analyzer type='query'>"
                    + String.format(stems, "")
                    + "</fieldType><field name='title' type='stems'/>"));
    List<Object> documents = new ArrayList<>();
    for (int number = 0; number < 5_000; number++) {
      String title = number == 4_000 ? "red shoes a b" : "red shoes a b c";
      documents.add(Map.of("id", "d" + number, "word_s", "w", "title", title));
    }
    List.of(core, twin).forEach(each -> each.add(documents).commit());
    assertPruned(
        false,
        SEARCH
            .set("q", "red shoes")
            .and(Params.of("defType", "edismax", "qf", "title", "pf", "title^10", "mm", 1)));
  }

  @Test
  public void notOnTheWordOfASetThatSolrHasCached() {
    index(ConfigSet.demo(), 500);
    core.stock(SEARCH.add("rows", 0)).ok();
    assertPruned(false, SEARCH);
  }

  @Test
  public void notUnderAnotherSimilarity() {
    index(ConfigSet.demo().withSchema("<similarity class='solr.ClassicSimilarityFactory'/>"), 500);
    assertPruned(false, SEARCH);
  }

  @Test
  public void notWithACacheThatKeepsNothing() {
    index(
        ConfigSet.demo().replaceInSolrconfig(RESULT_CACHE, RESULT_CACHE.replace("512", "0")), 500);
    assertPruned(false, SEARCH);
  }

  @Test
  public void notWithoutACacheOfResults() {
    index(ConfigSet.demo().replaceInSolrconfig(RESULT_CACHE, ""), 500);
    assertPruned(false, SEARCH);
  }

  private void assertPruned(boolean expected, Params request) {
    JsonNode answer = core.select(request).json();
    JsonNode stock = twin.stock(request).json();
    for (String part : List.of("response", "facet_counts")) {
      assertEquals(request.toString(), stock.required(part), answer.required(part));
    }
    assertEquals(
        request.toString(),
        expected,
        answer.requiredAt("/debug/lapidary/prunedSearch").asBoolean());
  }

  private static ConfigSet withWindow(int size, int mostCached) {
    return ConfigSet.demo()
        .replaceInSolrconfig(
            RESULT_CACHE,
            RESULT_CACHE
                + ("<queryResultWindowSize>" + size + "</queryResultWindowSize>")
                + ("<queryResultMaxDocsCached>" + mostCached + "</queryResultMaxDocsCached>"));
  }

  private void start(ConfigSet config) {
    core = SharedSolr.newCore(config.withoutMerges());
    twin = SharedSolr.newCore(config.withoutMerges());
  }

  private void index(ConfigSet config, int perSegment) {
    start(config);
    for (int segment = 0; segment < 3; segment++) {
      List<Object> documents = new ArrayList<>();
      for (int number = 0; number < perSegment; number++) {
        documents.add(
            Map.of(
                "id", segment + "d" + number,
                "size_i", dice.below(40),
                "word_s", "w" + dice.skewedBelow(50),
                "tag_ss", List.of(words(1), words(1)),
                "name_t", words(1 + dice.below(8)),
                "text_t", words(1 + dice.below(30))));
      }
      List.of(core, twin).forEach(each -> each.add(documents).commit());
    }
    String[] deleted =
        Stream.generate(() -> "1d" + dice.below(perSegment))
            .limit(perSegment / 4)
            .toArray(String[]::new);
    List.of(core, twin).forEach(each -> each.deleteById(deleted).commit());
  }

  private String words(int count) {
    return Stream.generate(() -> "n" + dice.skewedBelow(WORDS))
        .limit(count)
        .collect(Collectors.joining(" "));
  }
}
