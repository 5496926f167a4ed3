package lapidary.demo;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import lapidary.harness.Build;
import lapidary.harness.Core;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;

/**
 * Reads the system properties {@code demo.data}, {@code demo.which}, {@code demo.key} and {@code
 * demo.fields}.
 */
public final class Demo {
  private static final int PRODUCTS = 50_000;
  private static final int TIMED_ROUNDS = 31;

  private final Inventory inventory;
  private final Question question;

  /** A list of fields that is null is chosen from the documents. */
  Demo(Inventory inventory, String fields) {
    this.inventory = inventory;
    Survey survey = inventory.survey();
    List<String> facets =
        fields == null
            ? survey.facetFields(inventory.key())
            : List.of(fields.trim().split("\\s*,\\s*"));
    if (facets.isEmpty()) {
      throw new DemoException("Found no string field to facet on. Name some with -Pfields=F,G.");
    }
    question =
        survey.children() > 0
            ? new ChildFacets(inventory.parentFilter(), facets)
            : inventory.key() == null
                ? new FieldFacets(facets)
                : new VariantFacets(inventory, facets);
  }

  public static void main(String[] args) {
    try {
      Demo demo = new Demo(chosenInventory(PRODUCTS), System.getProperty("demo.fields"));
      SolrHome home = SolrHome.create(Build.workDir("home"));
      System.out.println("Starting Solr with the plugin in " + home.lib());
      try (SolrProcess solr = SolrProcess.on(home).start()) {
        demo.run(solr.createCore("demo", demo.inventory.config()), TIMED_ROUNDS, System.out);
      }
    } catch (DemoException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  /** The user's file, or else so many generated products. */
  static Inventory chosenInventory(int products) {
    String data = System.getProperty("demo.data");
    return new Inventory(
        data == null ? new GeneratedCatalogue(products) : new DocumentFile(Path.of(data)),
        System.getProperty("demo.which"),
        System.getProperty("demo.key"));
  }

  void run(Core core, int timedRounds, PrintStream out) {
    out.println("Indexing " + inventory);
    inventory.index(core, document -> {});
    Comparison comparison = new Comparison(core, question, out);
    comparison.printAnswer();
    comparison.printTimes(timedRounds);
  }
}
