package lapidary.demo;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import lapidary.harness.Build;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SolrHome;
import lapidary.harness.SolrProcess;

/** Reads the system properties {@code demo.data}, {@code demo.which} and {@code demo.fields}. */
public final class Demo {
  private static final int PRODUCTS = 50_000;
  private static final int TIMED_ROUNDS = 51;
  private static final int BATCH = 1_000;

  /** Added to the top-level documents when nothing in the data tells them from their children. */
  private static final String PARENT_MARK = "top_level_b";

  private final Documents documents;
  private final Survey survey;
  private final boolean marksParents;
  private final Question question;

  /** A parent filter or a list of fields that is null is chosen from the documents. */
  Demo(Documents documents, String which, String fields) {
    this.documents = documents;
    survey = new Survey(documents);
    if (survey.parents() == 0) {
      throw new DemoException("The file has no documents. Check -Pdata.");
    }
    List<String> facets =
        fields == null ? survey.facetFields() : List.of(fields.trim().split("\\s*,\\s*"));
    if (facets.isEmpty()) {
      throw new DemoException("Found no string field to facet on. Name some with -Pfields=F,G.");
    }
    Optional<String> parentFilter = Optional.ofNullable(which).or(survey::parentFilter);
    boolean nested = survey.children() > 0;
    marksParents = nested && parentFilter.isEmpty();
    question =
        nested
            ? new ChildFacets(parentFilter.orElse(PARENT_MARK + ":true"), facets)
            : new FieldFacets(facets);
  }

  public static void main(String[] args) {
    try {
      String data = System.getProperty("demo.data");
      Documents documents =
          data == null ? new GeneratedCatalogue(PRODUCTS) : new DocumentFile(Path.of(data));
      Demo demo =
          new Demo(documents, System.getProperty("demo.which"), System.getProperty("demo.fields"));
      SolrHome home = SolrHome.create(Build.workDir("home"));
      System.out.println("Starting Solr with the plugin in " + home.lib());
      try (SolrProcess solr = SolrProcess.on(home).start()) {
        demo.run(solr.createCore("demo", config()), TIMED_ROUNDS, System.out);
      }
    } catch (DemoException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  /** Takes a field without a known suffix as strings, so that any file can be indexed. */
  static ConfigSet config() {
    return ConfigSet.demo()
        .withSchema("<dynamicField name=\"*\" type=\"string\" multiValued=\"true\"/>");
  }

  void run(Core core, int timedRounds, PrintStream out) {
    out.printf(
        Locale.ROOT,
        "Indexing %,d documents with %,d children%n",
        survey.parents(),
        survey.children());
    index(core);
    Comparison comparison = new Comparison(core, question, out);
    comparison.printAnswer();
    comparison.printTimes(timedRounds);
  }

  private void index(Core core) {
    List<ObjectNode> batch = new ArrayList<>();
    documents.forEach(
        document -> {
          batch.add(marksParents ? document.put(PARENT_MARK, true) : document);
          if (batch.size() == BATCH) {
            send(core, batch);
          }
        });
    send(core, batch);
    // Over several segments, stock Solr's uniqueBlock({!v=...}) misses parents.
    core.commit().optimize(1);
  }

  private static void send(Core core, List<ObjectNode> batch) {
    Response response = core.http().postJson("/update", Params.of(), Json.write(batch));
    if (response.status() != 200) {
      throw new DemoException(
          "Solr refused a document: "
              + response.errorMessage()
              + "\nA field's suffix gives its type: see solr-config/demo/conf/schema.xml.");
    }
    batch.clear();
  }
}
