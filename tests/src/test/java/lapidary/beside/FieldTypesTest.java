package lapidary.beside;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.dropin.Transcript;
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
