package lapidary.dropin;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.SharedSolr;
import org.junit.After;
import org.junit.Test;

/** Where the documents of a facet come from, when Solr has not collected them. */
public class DomainsTest {
  private static final Params PAGE =
      Params.of("fl", "id,score", "facet", true, "facet.field", "word_s")
          .and(Params.of("lapidary", true, "debug", "timing"));

  private Core core;

  @After
  public void close() {
    core.close();
  }

  @Test
  public void matchesThatAnEarlyEndLeftInTheFilterCacheAreNotCounted() {
    index(sorted());
    core.stock(
            PAGE.add("q", "name_t:(n1 n2)")
                .add("sort", "size_i asc")
                .add("segmentTerminateEarly", true))
        .ok();
    assertCounted("n1 n2", PAGE);
  }

  @Test
  public void rareWordsThatOverlapAreMergedWithoutDeletedDocuments() {
    core = SharedSolr.newCore(ConfigSet.demo());
    Random random = new Random(1);
    for (int segment = 0; segment < 3; segment++) {
      List<Object> documents = new ArrayList<>();
      for (int number = 0; number < 2_000; number++) {
        int word = random.nextInt(600);
        String name = "n" + word + " n" + (word + random.nextInt(2));
        documents.add(Map.of("id", segment + "d" + number, "word_s", "w" + number, "name_t", name));
      }
      core.add(documents).commit();
    }
    core.deleteById(IntStream.range(0, 500).mapToObj(id -> "1d" + id).toArray(String[]::new));
    core.commit();
    for (int word = 1; word < 500; word += 20) {
      String words = "n" + word + " n" + (word + 1) + " none n" + (word + 2) + " n" + (word + 50);
      assertCounted(words, PAGE);
      assertCounted(
          words, PAGE.add("fq", "{!tag=w}word_s:w19").set("facet.field", "{!ex=w}word_s"));
    }
  }

  /** Warming repeats a search with the flags of its key, which say whether it collects a set. */
  @Test
  public void aWarmedResultCacheLeavesTheFilterCacheAsStockSolrDoes() {
    Params page = PAGE.add("q", "name_t:(n1 n2)").add("facet.limit", 3);
    List<JsonNode> answers = new ArrayList<>();
    for (String handler : List.of("/stock", "/select")) {
      if (core != null) {
        core.close();
      }
      index(
          sorted()
              .replaceInSolrconfig(
                  "<queryResultCache size=\"512\" autowarmCount=\"0\"",
                  "<queryResultCache size='512' autowarmCount='512'"));
      core.request(handler, page.add("sort", "id asc")).ok();
      core.request(handler, page.add("sort", "size_i asc").add("segmentTerminateEarly", true)).ok();
      core.add(List.of(Map.of("id", "late", "size_i", 1000))).commit();
      Params ticked = page.add("fq", "{!tag=w}word_s:w19").set("facet.field", "{!ex=w}word_s");
      answers.add(core.request(handler, ticked).json().required("facet_counts"));
    }
    assertEquals(answers.get(0), answers.get(1));
  }

  private static ConfigSet sorted() {
    return ConfigSet.demo()
        .withIndexConfig(
            "<mergePolicyFactory class='org.apache.solr.index.SortingMergePolicyFactory'>"
                + "<str name='sort'>size_i asc</str><str name='wrapped.prefix'>in</str>"
                + "<str name='in.class'>org.apache.solr.index.TieredMergePolicyFactory</str>"
                + "</mergePolicyFactory>");
  }

  private void assertCounted(String words, Params page) {
    String query = "name_t:(" + words + ")";
    JsonNode answer = core.select(page.add("q", query)).json();
    // Stock Solr shares the core's caches, and must not answer from what Lapidary has left there.
    JsonNode expected = core.stock(page.add("q", "{!cache=false}" + query)).json();
    for (String part : List.of("response", "facet_counts")) {
      assertEquals(expected.required(part), answer.required(part));
    }
    assertEquals(List.of("true"), answer.findValuesAsText("native"));
  }

  private void index(ConfigSet config) {
    core = SharedSolr.newCore(config);
    List<Object> documents = new ArrayList<>();
    for (int number = 0; number < 400; number++) {
      documents.add(
          Map.of(
              "id",
              "d" + number,
              "size_i",
              number,
              "word_s",
              "w" + number % 20,
              "name_t",
              "n" + number % 7));
    }
    core.add(documents).commit();
  }
}
