package lapidary.dropin;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.DataSet;
import lapidary.harness.SharedSolr;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Random requests on the Tate Collection, whose 69,202 real documents lie on three cores. */
@RunWith(Parameterized.class)
public class ArtworksTest {
  private static final List<Core> CORES = new ArrayList<>();
  private static final List<Field> FIELDS =
      List.of(
          new Field("subject_ss", true, List.of("man", "woman", "hill", "man, old", "river")),
          new Field("artist_s", true, List.of("Robert Blake", "William Blake", "Henry Moore")),
          new Field("classification_s", true, List.of("painting", "on paper, unique", "relief")),
          new Field("subject_path_ss", true, List.of("people/adults/man", "nature/landscape/hill")),
          new Field("acquired_i", false, List.of("1856", "1922", "1997")),
          new Field("width_d", false, List.of("394.0", "100.0")));
  private static final List<String> QUERIES =
      List.of(
          "subject_ss:man",
          "-subject_ss:man",
          "subject_ss:(hill river)",
          "subject_ss:blessing",
          "classification_s:painting",
          "acquired_i:[* TO 1900]",
          "width_d:[200 TO *]");

  private final Dice dice = new Dice();
  private final Vocabulary vocabulary = new Vocabulary(FIELDS, FIELDS, QUERIES, "id:*");

  @Parameterized.Parameter public DataSet data;

  @Parameterized.Parameters(name = "{0}")
  public static List<DataSet> dataSets() {
    return DataSet.artworks();
  }

  @Parameterized.BeforeParam
  public static void index(DataSet data) {
    List<String> lines = data.lines();
    // The first core is also asked alone, so it gets most of the documents.
    int[] cuts = {0, lines.size() * 8 / 10, lines.size() * 9 / 10, lines.size()};
    ConfigSet config = ConfigSet.demo().replaceInSolrconfig("<updateLog/>", "");
    for (int shard = 0; shard < 3; shard++) {
      Core core = SharedSolr.newCore(config);
      CORES.add(core);
      String documents = String.join(",", lines.subList(cuts[shard], cuts[shard + 1]));
      core.updateJson("[" + documents + "]").commit();
    }
  }

  @Parameterized.AfterParam
  public static void close() {
    CORES.forEach(Core::close);
    CORES.clear();
  }

  @Test
  public void fieldFacets() {
    compare(
        shards -> new FieldFacetRequests(dice, vocabulary, shards),
        FieldFacetRequests.ODDITIES,
        1975);
  }

  @Test
  public void jsonFacets() {
    compare(
        shards -> new JsonFacetRequests(dice, vocabulary, 2).acrossShards(shards > 1),
        JsonFacetRequests.ODDITIES,
        1997);
  }

  private void compare(
      IntFunction<Supplier<Request>> requestsFor, Set<String> oddities, int yearToDelete) {
    for (List<Core> cores : List.of(CORES.subList(0, 1), CORES)) {
      Differential differential = Differential.strict(cores, oddities);
      Supplier<Request> requests = requestsFor.apply(cores.size());
      for (int i = 0; i < 60 / cores.size(); i++) {
        differential.compare(requests.get(), dice.oneIn(4) ? 3 : 1);
      }
      differential.assertAgreed();
      cores.forEach(core -> core.deleteByQuery("acquired_i:" + yearToDelete).commit());
    }
  }
}
