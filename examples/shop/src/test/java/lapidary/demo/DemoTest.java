package lapidary.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import lapidary.harness.Core;
import lapidary.harness.DataSet;
import lapidary.harness.Json;
import lapidary.harness.SharedSolr;
import org.junit.Test;

/** The whole demo, in a real Solr. */
public class DemoTest {
  private static final String SHIRTS =
      "[{'id':'1', '_childDocuments_':[{'id':'1a', 'color':'red'}, {'id':'1b',"
          + " 'color':'red'}]},{'id':'2', '_childDocuments_':[{'id':'2a', 'color':'red'},"
          + " {'id':'2b', 'color':'tan'}]}]";

  @Test
  public void countsTheProductsOfTheFilaments() {
    for (DataSet data : DataSet.filaments()) {
      assertShows(
          "color_s " + data.topColors().toString().replaceAll("[{},]", "").replace('=', ' '),
          run(new DocumentFile(data.file), null));
    }
  }

  @Test
  public void agreesWithStockSolrOnTheGeneratedCatalogue() {
    String output = run(new GeneratedCatalogue(200), null);
    assertShows("Answer: 200 hits color_s Black", output);
    assertShows("Stock Solr gives the same counts.", output);
  }

  @Test
  public void marksParentsThatNothingTellsApart() {
    assertShows("Answer: 2 hits color red 2 tan 1", run(documents(SHIRTS), null));
  }

  @Test
  public void facetsOnTheDocumentsOfAFlatFile() {
    Documents flat = documents("[{'id':'1', 'tag':['a', 'b']}, {'id':'2', 'tag':'b'}]");
    assertShows("Answer: 2 hits tag b 2 a 1", run(flat, "tag"));
  }

  @Test
  public void countsTheProductsOfAFlatFileByItsKey() {
    Documents flat =
        documents(
            "[{'id':'1','product':'a','color':'red'},{'id':'2','product':'a','color':'red'},{'id':'3','product':'b','color':'red'},"
                + "{'id':'4','product':'b','color':'tan'},{'id':'5','color':'ash'}]");
    assertShows(
        "Answer: 2 hits color red 2 tan 1 Stock Solr gives the same",
        run(new Inventory(flat, null, "product"), null));
    assertShows(
        "-Pkey must name a field",
        assertThrows(DemoException.class, () -> new Inventory(flat, null, "sku")).getMessage());
    assertShows(
        "nested documents",
        assertThrows(DemoException.class, () -> new Inventory(documents(SHIRTS), null, "id"))
            .getMessage());
  }

  @Test
  public void passesOnWhySolrRefusesADocument() {
    Documents bad = documents("[{'id':'1', 'tag':'a', 'size_i':'large'}]");
    assertShows("size_i", assertThrows(DemoException.class, () -> run(bad, null)).getMessage());
  }

  private static Documents documents(String json) {
    return action -> Json.parse(json).forEach(node -> action.accept((ObjectNode) node));
  }

  private static String run(Documents documents, String fields) {
    return run(new Inventory(documents, null, null), fields);
  }

  private static String run(Inventory inventory, String fields) {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    try (Core core = SharedSolr.newCore(inventory.config())) {
      new Demo(inventory, fields).run(core, 1, new PrintStream(output, true, UTF_8));
    }
    return output.toString(UTF_8);
  }

  private static void assertShows(String expected, String output) {
    assertTrue(output, output.replaceAll("\\s+", " ").contains(expected));
  }
}
