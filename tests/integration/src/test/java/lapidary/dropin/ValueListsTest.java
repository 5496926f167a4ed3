package lapidary.dropin;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;

/** Queries for any of a list of values, whose matches are read straight from the postings. */
public class ValueListsTest {
  private static final int VALUES = 2_000;
  private static final String LIST = "{!terms f=tag_ss v=$values}";
  private static final String IN_DOMAIN =
      "{f:{type:terms,field:word_s,domain:{query:{param:domain}}}}";

  private final Random random = new Random(Long.getLong("tests.seed", 1));
  private final Core core =
      SharedSolr.newCore(
          ConfigSet.demo()
              .withSchema(
                  "<field name='unindexed' type='string' indexed='false'"
                      + " docValues='true'/><fieldType name='sortable'"
                      + " class='solr.SortableTextField'><analyzer><tokenizer"
                      + " class='solr.WhitespaceTokenizerFactory'/></analyzer></fieldType><field"
                      + " name='sortable' type='sortable' indexed='true'/>"));

  /**
   * The segments are of unlike sizes, the second has no tags, the third a tag that is in every
   * document with any, and the largest many.
   */
  @Before
  public void index() {
    for (int segment = 0; segment < 4; segment++) {
      List<Object> documents = new ArrayList<>();
      for (int number = 0; number < 701 * (segment + 1); number++) {
        Map<String, Object> document = new HashMap<>();
        document.put("id", segment + "d" + number);
        document.put("word_s", "w" + random.nextInt(20));
        document.put("unindexed", values(1).get(0));
        document.put("sortable", String.join(" ", values(1 + random.nextInt(2))));
        List<String> tags = values(segment == 1 ? 0 : random.nextInt(segment == 3 ? 150 : 4));
        if (segment == 2 && !tags.isEmpty()) {
          tags.add("v10");
        }
        document.put("tag_ss", tags);
        documents.add(document);
      }
      core.add(documents).commit();
    }
    core.deleteByQuery("word_s:w7").commit();
  }

  @After
  public void close() {
    core.close();
  }

  @Test
  public void listsOfAnyLengthMatchAsInSolr() {
    List<String> queries =
        List.of(
            LIST,
            "word_s:w3 OR " + LIST,
            "+" + LIST + " word_s:w3",
            "+" + LIST + " -word_s:w3",
            LIST.replace("terms", "terms cache=false"),
            "word_s:w3 OR {!terms f=unindexed v=$values}",
            "{!terms f=sortable method=docValuesTermsFilterPerSegment v=$values}");
    long hits = 0;
    for (int length : List.of(1, 2, 7, 9, 17, 300, 1_000, 3_000)) {
      for (String query : queries) {
        compare(Params.of("list", query, "fq", "{!tag=w}word_s:w1"), length, "q");
        hits += compare(Params.of("list", query, "q", "*:*"), length, "facet.query");
        compare(Params.of("list", query, "q", "*:*", "json.facet", IN_DOMAIN), length, "domain");
      }
    }
    assertTrue(hits > 10_000);
  }

  @Test
  public void aListOfDocValuesIsNotTakenForTheSameListOfTerms() {
    String terms = "{!terms key=terms f=sortable v=$values}";
    String whole = "{!terms key=whole f=sortable method=docValuesTermsFilterPerSegment v=$values}";
    Params base =
        Params.of("values", String.join(",", values(50)), "facet", true, "lapidary", true);
    for (Params request :
        List.of(
            base.add("q", "*:*").add("facet.query", terms, whole),
            base.add("q", terms).add("facet.query", whole),
            base.add("q", whole).add("facet.query", terms))) {
      JsonNode expected = core.stock(request).ok().json().required("facet_counts");
      assertEquals(expected, core.select(request).ok().json().required("facet_counts"));
    }
  }

  private long compare(Params base, int length, String place) {
    Params request =
        base.and(Params.of("values", String.join(",", values(length)), "lapidary", true))
            .and(Params.of("fl", "id,score", "facet", true, "facet.field", "{!ex=w}word_s"));
    // Stock Solr goes first and caches nothing, since the two share the core's caches.
    JsonNode expected =
        core.stock(request.add(place, "{!query key=k cache=false v=$list}")).ok().json();
    double before = core.metric("facetsNative");
    JsonNode answer = core.select(request.add(place, "{!query key=k v=$list}")).ok().json();
    assertEquals(place.equals("q") ? 1 : 2, core.metric("facetsNative") - before, 0);
    for (String part : List.of("response", "facet_counts", "facets")) {
      assertEquals(request.toString(), expected.get(part), answer.get(part));
    }
    return answer.at("/facet_counts/facet_queries/k").asLong();
  }

  private List<String> values(int count) {
    return random
        .doubles(count)
        .mapToObj(draw -> "v" + (int) (VALUES * draw * draw))
        .collect(Collectors.toCollection(ArrayList::new));
  }
}
