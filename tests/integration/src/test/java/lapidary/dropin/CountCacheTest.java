package lapidary.dropin;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;

/** The count cache, as {@code debug.lapidary} shows it. Every answer is checked against Solr's. */
public class CountCacheTest {
  private static final int SEGMENT = 400;
  private static final Params FIELD =
      Params.of("facet", true, "facet.field", "word_s", "facet.limit", -1);
  private static final Params JSON = Params.of("json.facet", "{f:{terms:{field:word_s,limit:-1}}}");
  private static final Params RELATEDNESS =
      Params.of(
          "json.facet", "{f:{terms:{field:word_s,sort:r,facet:{r:'relatedness($q,$back)'}}}}");
  private static final Params SOME = Params.of("q", "place_i:[0 TO 149]");

  private final Dice dice = new Dice();
  private final Core core =
      SharedSolr.newCore(
          ConfigSet.demo()
              .withoutMerges()
              .withSchema("<field name='stock' type='int' indexed='false' stored='false'/>"));
  private int documents;
  private long cacheBytes;

  @Before
  public void index() {
    addSegment();
    addSegment();
  }

  @After
  public void close() {
    core.close();
  }

  @Test
  public void admitsASetOnItsSecondSighting() {
    assertEquals(List.of(0, 0, 2), thrice(SOME.and(FIELD)));
  }

  @Test
  public void isSharedByBothKindsOfFacetAndByEqualSets() {
    thrice(SOME.and(FIELD));
    assertEquals(2, hits(SOME.and(JSON)));
    assertEquals(2, hits(JSON.add("q", "*:*").add("fq", "-place_i:[150 TO *]")));
  }

  @Test
  public void keepsTheSegmentsThatACommitLeavesAlone() {
    thrice(SOME.and(FIELD));
    addSegment();
    assertEquals(2, hits(SOME.and(FIELD)));
  }

  @Test
  public void countsASegmentAgainAfterADeletion() {
    thrice(SOME.and(FIELD));
    core.deleteById("d3").commit();
    assertEquals(1, hits(SOME.and(FIELD)));
  }

  @Test
  public void followsInPlaceUpdatesOfTheCountedField() {
    Params request = SOME.and(FIELD.set("facet.field", "stock"));
    assertEquals(List.of(0, 0, 2), thrice(request));
    GeneratedIndex.setInPlace(core, "d3", "stock", 99);
    core.commit();
    assertEquals(1, hits(request));
    assertEquals(Long.valueOf(1), core.select(request).facetField("stock").get("99"));
  }

  @Test
  public void followsInPlaceUpdatesOfTheQueriedField() {
    Params request = FIELD.add("q", "stock:[0 TO 2]");
    assertEquals(List.of(0, 0, 2), thrice(request));
    GeneratedIndex.setInPlace(core, "d0", "stock", 99);
    core.commit();
    assertEquals(1, hits(request));
  }

  @Test
  public void followsAJoinWhoseMatchesDependOnAnotherSegment() {
    core.add(List.of(Map.of("id", "first", "wanted_is", List.of(1, 2, 4)))).commit();
    Params request = FIELD.add("q", "{!join from=wanted_is to=group_i}wanted_is:*");
    assertEquals(List.of(0, 0, 3), thrice(request));
    long before = core.select(request).numFound();
    core.add(List.of(Map.of("id", "second", "wanted_is", List.of(3)))).commit();
    hits(request);
    assertTrue(core.select(request).numFound() > before);
  }

  @Test
  public void followsTheClock() {
    Params request = FIELD.add("q", "*:*").add("fq", "made_dt:[* TO NOW]");
    assertEquals(List.of(0, 0, 2), thrice(request.add("NOW", 100_000)));
    assertEquals(0, hits(request.add("NOW", 150_000)));
  }

  @Test
  public void honoursCacheFalse() {
    for (Params facet : List.of(FIELD, JSON)) {
      for (Params search :
          List.of(
              Params.of("q", "{!cache=false}place_i:[0 TO 149]"),
              Params.of("q", "*:*", "fq", "{!cache=false}place_i:[0 TO 149]"))) {
        assertEquals(List.of(0, 0, 0), thrice(search.and(facet)));
      }
    }
    String filtered =
        "{f:{terms:{field:word_s,domain:{filter:'{!cache=false}place_i:[0 TO 99]'}}}}";
    assertEquals(List.of(0, 0, 0), thrice(SOME.add("json.facet", filtered)));
    Params uncachedBackground = RELATEDNESS.add("back", "{!cache=false}place_i:[0 TO 299]");
    assertEquals(0, hits(uncachedBackground.add("q", "place_i:[0 TO 50]")));
    assertEquals(0, hits(uncachedBackground.add("q", "place_i:[0 TO 51]")));
  }

  @Test
  public void admitsABackgroundAtOnceAndNoSetThatComesOnce() {
    Params request = RELATEDNESS.add("back", "place_i:[0 TO 299]");
    assertEquals(0, hits(request.add("q", "place_i:[0 TO 50]")));
    long withBackground = cacheBytes;
    for (int last = 51; last < 100; last++) {
      assertEquals(1, hits(request.add("q", "place_i:[0 TO " + last + "]")));
    }
    assertTrue(cacheBytes + " bytes after " + withBackground, cacheBytes <= withBackground);
  }

  private void addSegment() {
    List<Object> batch = new ArrayList<>();
    for (int place = 0; place < SEGMENT; place++) {
      batch.add(
          Map.of(
              "id",
              "d" + documents++,
              "place_i",
              place,
              "group_i",
              place % 10,
              "stock",
              place % 8,
              "made_dt",
              Instant.ofEpochSecond(place).toString(),
              "word_s",
              "w" + dice.below(100)));
    }
    core.add(batch).commit();
  }

  private List<Integer> thrice(Params request) {
    return List.of(hits(request), hits(request), hits(request));
  }

  private int hits(Params request) {
    // A request that insists on being counted passes the result cache by.
    Params params = request.add("rows", 0).add("debug", "timing").add("lapidary", true);
    JsonNode ours = core.select(params).json();
    JsonNode stock = core.stock(params).json();
    for (String section : List.of("facet_counts", "facets")) {
      assertEquals(params.toString(), stock.path(section), ours.path(section));
    }
    cacheBytes = ours.requiredAt("/debug/lapidary/memory/countCacheBytes").asLong();
    return ours.requiredAt("/debug/lapidary/facets/0/cacheHits").asInt();
  }
}
