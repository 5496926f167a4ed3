package lapidary.dropin;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.After;
import org.junit.Test;

/** Known scores, and what scoring costs Solr's filter cache. */
public class RelatednessTest {
  private final Core core = SharedSolr.newCore(ConfigSet.demo());

  @After
  public void close() {
    core.close();
  }

  @Test
  public void scoresFollowTheBackground() {
    core.add(List.of(tagged(1, "t", "u"), tagged(2, "t", "u")))
        .add(List.of(tagged(3, "u", "v"), tagged(4, "u", "v")))
        .commit();
    Params request = request("tag_ss", "id:(d1 d2)", "*:*", "");
    assertEquals("{t=0.01539, u=0.0, v=-0.01539}", scores(request).toString());
    core.add(List.of(tagged(5, "t"))).commit();
    assertEquals(0.01263, scores(request).get("t"), 0);
  }

  @Test
  public void addsOneFilterCacheEntryForEachSetHoweverManyTerms() {
    List<Object> documents = new ArrayList<>();
    for (int i = 0; i < 600; i++) {
      documents.add(Map.of("id", "d" + i, "n_i", i, "few_s", "v" + i % 3, "many_s", "v" + i % 300));
    }
    core.add(documents).commit();
    scores(request("few_s", "n_i:1", "n_i:2", ""));
    int bound = 100;
    for (String field : List.of("few_s", "many_s")) {
      for (String option : List.of("", ",sweep_collection:false")) {
        bound++;
        long before = filterCacheInserts();
        scores(request(field, "n_i:[0 TO " + bound + "]", "n_i:[1 TO " + 5 * bound + "]", option));
        assertEquals(field + option, 2, filterCacheInserts() - before);
      }
    }
  }

  private long filterCacheInserts() {
    Params params = Params.of("stats", true, "cat", "CACHE", "key", "filterCache", "wt", "json");
    JsonNode beans = core.http().get("/admin/mbeans", params).json();
    return beans.findValue("CACHE.searcher.filterCache.inserts").asLong();
  }

  private Map<String, Double> scores(Params request) {
    JsonNode response = core.select(request).json();
    assertTrue(response.requiredAt("/debug/lapidary/facets/0/native").asBoolean());
    Map<String, Double> scores = new LinkedHashMap<>();
    for (JsonNode bucket : response.requiredAt("/facets/f/buckets")) {
      scores.put(bucket.get("val").asText(), bucket.requiredAt("/r/relatedness").asDouble());
    }
    return scores;
  }

  private static Params request(String field, String fore, String back, String option) {
    String facet =
        "{f:{type:terms,field:%s,limit:-1,sort:r,"
            + "facet:{r:{type:func,func:'relatedness($fore,$back)'%s}}}}";
    return Params.of("q", "*:*", "rows", 0, "debug", "timing", "fore", fore, "back", back)
        .add("json.facet", String.format(facet, field, option));
  }

  private static Object tagged(int number, String... tags) {
    return Map.of("id", "d" + number, "tag_ss", List.of(tags));
  }
}
