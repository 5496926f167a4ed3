package lapidary.beside;

import static org.junit.Assert.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.harness.Params;
import org.junit.Test;

/** Values that front ends index, and that a tidy test index lacks. */
public class FieldTypesTest {
  private static final Params ALL = Params.of("q", "*:*", "fl", "id");
  private static final String WORDS =
      "<fieldType name='words' class='solr.TextField'><analyzer>"
          + "<tokenizer class='solr.WhitespaceTokenizerFactory'/></analyzer></fieldType>"
          + "<field name='words' type='words'/>";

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
