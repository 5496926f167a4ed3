package lapidary.demo;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** Surveyed documents, with the query that finds their top level once they are indexed. */
final class Inventory {
  /** Added to the top-level documents when nothing in the data tells them from their children. */
  static final String PARENT_MARK = "top_level_b";

  private static final int BATCH = 1_000;

  private final Documents documents;
  private final Survey survey;
  private final boolean marksParents;
  private final String parentFilter;

  /** A parent filter that is null is chosen from the documents. */
  Inventory(Documents documents, String which) {
    this.documents = documents;
    survey = new Survey(documents);
    if (survey.parents() == 0) {
      throw new DemoException("The file has no documents. Check -Pdata.");
    }
    Optional<String> found =
        Optional.ofNullable(which)
            .or(() -> survey.children() > 0 ? survey.parentFilter() : Optional.of("*:*"));
    marksParents = found.isEmpty();
    parentFilter = found.orElse(PARENT_MARK + ":true");
  }

  Survey survey() {
    return survey;
  }

  String parentFilter() {
    return parentFilter;
  }

  /** Lets {@code prepare} add to each top-level document first. */
  void index(Core core, Consumer<ObjectNode> prepare) {
    List<ObjectNode> batch = new ArrayList<>();
    documents.forEach(
        document -> {
          prepare.accept(document);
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

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT, "%,d documents with %,d children", survey.parents(), survey.children());
  }
}
