package lapidary.demo;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Json;
import lapidary.harness.Params;
import lapidary.harness.Response;

/** Surveyed documents, with the query that finds their top level once they are indexed. */
final class Inventory {
  /** Added to the top-level documents when nothing in the data tells them from their children. */
  static final String PARENT_MARK = "top_level_b";

  static final String COLLAPSE_TAG = "variants";

  private static final int BATCH = 1_000;

  private final Documents documents;
  private final Survey survey;
  private final boolean marksParents;
  private final String parentFilter;
  private final String key;

  /**
   * @param which null to choose the parent filter from the documents
   * @param key the field that names a variant's product, or null
   */
  Inventory(Documents documents, String which, String key) {
    this.key = key;
    this.documents = documents;
    survey = new Survey(documents);
    if (survey.parents() == 0) {
      throw new DemoException("The file has no documents. Check -Pdata.");
    }
    if (key != null && survey.children() > 0) {
      throw new DemoException(
          "-Pkey is for a file with one document for each variant, and this one has nested"
              + " documents. Leave it out.");
    } else if (key != null && !(key.matches("\\w+") && survey.fields(false).containsKey(key))) {
      throw new DemoException(
          "-Pkey must name a field of the documents that has only letters, digits and underscores"
              + " in its name, and "
              + key
              + " is none.");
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

  /** Null unless the documents are variants. */
  String key() {
    return key;
  }

  /** The filter that keeps one variant of each product. */
  String collapse() {
    return "{!collapse tag=" + COLLAPSE_TAG + " field=" + key + "}";
  }

  /** Takes a field without a known suffix as strings, so that any file can be indexed. */
  ConfigSet config() {
    String ofKey =
        key != null && Survey.isString(key) ? "<field name='" + key + "' type='string'/>" : "";
    return ConfigSet.demo()
        .withSchema(ofKey + "<dynamicField name='*' type='string' multiValued='true'/>");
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
    return key != null
        ? String.format(Locale.ROOT, "%,d variants", survey.parents())
        : String.format(
            Locale.ROOT, "%,d documents with %,d children", survey.parents(), survey.children());
  }
}
