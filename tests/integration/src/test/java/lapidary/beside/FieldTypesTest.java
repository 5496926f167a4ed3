package lapidary.beside;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.dropin.Transcript;
import lapidary.harness.ConfigSet;
import lapidary.harness.Params;
import org.junit.Test;

/** Values that front ends index, and that a tidy test index lacks. */
public class FieldTypesTest {
  private static final Params ALL = Params.of("q", "*:*", "fl", "id");
  private static final String WORDS =
      "<fieldType name='words' class='solr.TextField'><analyzer>"
          + "<tokenizer class='solr.WhitespaceTokenizerFactory'/></analyzer></fieldType>"
          + "<field name='words' type='words'/>";

  @Test
  public void solrjReadsTheStatisticsOfDates() {
    Params request =
        ALL.and(Params.of("stats", true, "stats.field", "{!tag=s min=true percentiles=50}day_dt"))
            .and(Params.of("facet", true, "facet.pivot", "{!stats=s}id"));
    try (Twins twins = new Twins(config -> config)) {
      twins.edit(core -> core.updateJson("[{id:1,day_dt:'2020-01-01T00:00:00Z'}]"));
      Twins.assertNative(twins.ours, request);
      assertEquals(
          "2020-01-01T00:00:00Z",
          twins
              .ours
              .select(request)
              .json()
              .at("/stats/stats_fields/day_dt/percentiles/1")
              .asText());
      Params binary = request.add("wt", "javabin").add("omitHeader", true);
      assertArrayEquals(twins.stock.select(binary).bytes(), twins.ours.select(binary).bytes());
      new Transcript(twins.ours.select(binary)).readWithSolrj();
    }
  }

  @Test
  public void wordsOfFewerDocumentsThanMincountAreStillTotalled() {
    String facet = "{w:{type:terms,field:words,mincount:6,numBuckets:true,allBuckets:true}}";
    try (Twins twins = new Twins(config -> config.withSchema(WORDS))) {
      twins.edit(core -> core.updateJson("[{id:1,words:'a b'},{id:2,words:'b'}]"));
      JsonNode answer = twins.assertSameNatively(ALL.add("json.facet", facet));
      assertEquals(3, answer.at("/facets/w/allBuckets/count").asInt());
    }
  }

  @Test
  public void warningsKeepTheirOrderBesideAPivotThatSolrAnswers() {
    Params request =
        ALL.and(Params.of("facet", true, "facet.pivot.mincount", 0))
            .add("facet.pivot", "first_i", "{!key=same}id", "{!key=same}second_i");
    try (Twins twins = new Twins(config -> config)) {
      twins.edit(core -> core.updateJson("[{id:1,first_i:1,second_i:2}]"));
      JsonNode expected = twins.stock.select(request).json().at("/responseHeader/warnings");
      assertEquals(2, expected.size());
      assertEquals(expected, twins.ours.select(request).json().at("/responseHeader/warnings"));
    }
  }

  @Test
  public void datesFarAwayKeepTheirMilliseconds() {
    Params request =
        ALL.and(Params.of("stats", true, "stats.field", "{!tag=s min=true max=true}day_dt"))
            .and(Params.of("facet", true, "facet.pivot", "{!stats=s}id"));
    try (Twins twins = new Twins(config -> config)) {
      twins.edit(
          core ->
              core.updateJson(
                  "[{id:1,day_dt:'+300000-01-01T00:00:00.001Z'},{id:2,day_dt:'-300000-01-01T00:00:00.003Z'}]"));
      assertEquals(
          "+300000-01-01T00:00:00.001Z",
          twins.assertSame(request).at("/stats/stats_fields/day_dt/max").asText());
      Params bare = request.add("omitHeader", true);
      assertEquals(
          twins.stock.select(bare.add("shards", twins.stock.url())).json(),
          twins.ours.select(bare.add("shards", twins.ours.url())).json());
    }
  }

  @Test
  public void textsWithoutATokenAndNanAreMissingAsInSolr() {
    try (Twins twins = new Twins(config -> config)) {
      twins.edit(
          core -> core.updateJson("[{id:1,a_t:'!!!',n_d:'NaN'},{id:2,a_t:word,n_d:5},{id:3}]"));
      Params missing = ALL.add("facet", true).add("facet.missing", true);
      for (String field : List.of("a_t", "n_d")) {
        twins.assertSame(missing.add("facet.field", field).add("f.a_t.facet.prefix", "w"));
        twins.assertSame(missing.add("facet.pivot", field + ",id"));
        twins.assertSame(
            ALL.add("json.facet", "{f:{type:terms,missing:true,field:" + field + "}}"));
      }
      twins.assertSame(
          ALL.and(
                  Params.of(
                      "facet",
                      true,
                      "facet.pivot",
                      "{!range=r}id",
                      "facet.range",
                      "{!tag=r}n_d",
                      "facet.range.other",
                      "all"))
              .and(Params.of("facet.range.start", 0, "facet.range.end", 2, "facet.range.gap", 1)));
    }
  }

  @Test
  public void aSchemaChangesWithoutReindexing() {
    String before =
        "<field name='f' type='string' docValues='false'/><field name='g' type='string'/>";
    String after =
        "<field name='f' type='string' uninvertible='false'/><field name='g' type='string'"
            + " multiValued='true'/>";
    try (Twins twins = new Twins(config -> config.withSchema(before))) {
      twins.edit(core -> core.updateJson("[{id:1,f:x,g:y}]"));
      twins.ours.reload(ConfigSet.demo().withSchema(after));
      twins.stock.reload(ConfigSet.stock().withSchema(after));
      Params request =
          ALL.add("facet", true)
              .add("facet.field", "{!terms=x}f", "{!key=enum facet.method=enum}f", "g");
      assertEquals(1, twins.assertSame(request).at("/facet_counts/facet_fields/enum/1").asInt());
    }
  }

  @Test
  public void rarePivots() {
    try (Twins twins = new Twins(config -> config)) {
      twins.edit(
          core -> core.updateJson("[{id:1,'$a_s':x,g_s:k,n_i:1},{id:2,'$a_s':x,g_s:k,n_i:1}]"));
      Params all = ALL.add("facet", true).add("omitHeader", true);
      for (Params pivots :
          List.of(
              Params.of("facet.pivot", "$a_s"),
              Params.of("facet.pivot", "id", "facet.pivot", "g_s", "facet.pivot", "{!key=id}n_i"),
              Params.of(
                      "facet.pivot",
                      "{!range=r}g_s",
                      "facet.range",
                      "{!tag=r group.facet=true}n_i",
                      "group",
                      true,
                      "group.field",
                      "g_s")
                  .and(
                      Params.of(
                          "facet.range.start", 0, "facet.range.end", 2, "facet.range.gap", 1)))) {
        assertEquals(
            twins.stock.select(all.and(pivots)).ok().text(),
            twins.ours.select(all.and(pivots)).text());
      }
    }
  }

  /** The gap to the last word takes two bytes where Solr uninverts it. */
  @Test
  public void uninvertedTermsThatLieFarApart() {
    List<String> words =
        IntStream.range(100, 300).mapToObj(word -> "w" + word).collect(Collectors.toList());
    String few = String.join(" ", words.subList(0, 4)) + " " + words.get(199);
    try (Twins twins = new Twins(config -> config.withSchema(WORDS))) {
      twins.edit(
          core ->
              core.add(
                  List.of(
                      Map.of("id", "many", "words", String.join(" ", words)),
                      Map.of("id", "few", "words", few))));
      Params request = ALL.add("facet", true).add("facet.field", "words").add("facet.limit", -1);
      twins.assertSameNatively(request);
      assertEquals(2, (long) twins.ours.select(request).facetField("words").get("w299"));
    }
  }
}
