package lapidary.tree;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.model.Doc;

/** Short ways to write documents with paths, requests for their tree, and its answer. */
public final class Trees {
  /** Asks for the tree of {@code path_ss} over all documents. */
  public static final Params ALL =
      Params.of("q", "*:*", "rows", 0, "facet", true, "facet.tree", "path_ss");

  private Trees() {}

  /** A document for each text, whose paths are parted by commas. */
  public static List<Doc> docs(String... paths) {
    List<Doc> docs = new ArrayList<>();
    for (String text : paths) {
      docs.add(Doc.product("d" + docs.size()).with("path_ss", (Object[]) text.split(",", -1)));
    }
    return docs;
  }

  /** The one tree of a response. */
  public static JsonNode tree(Response response) {
    return response.json().requiredAt("/facet_counts/facet_trees").elements().next();
  }

  /** The counts of that tree, such as "3 {A 2 {x 2}, B 1}". */
  public static String outline(Response response) {
    return outline(tree(response));
  }

  private static String outline(JsonNode node) {
    StringJoiner children = new StringJoiner(", ", " {", "}").setEmptyValue("");
    node.path("children")
        .forEach(child -> children.add(child.get("value").asText() + " " + outline(child)));
    return node.get("count").toString() + children;
  }
}
