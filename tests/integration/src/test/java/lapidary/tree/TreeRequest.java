package lapidary.tree;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.model.Catalogue;
import lapidary.model.Condition;
import lapidary.model.Doc;

/** A random request for one tree, with what the model says of its answer. */
public final class TreeRequest {
  private static final String KEY = "tree";
  private static final String MANY = "1000000";

  private final boolean ofChildren;
  private final String field;
  private final Map<String, String> options = new LinkedHashMap<>();
  private final Map<Condition, String> filters = new LinkedHashMap<>();
  private final Params parameters;
  private Params search =
      Params.of("q", "{!func}" + RandomPaths.WEIGHT, "rows", 0, "fq", Condition.PRODUCTS.query());

  /** The path of a drill-down that applies to the facet, or null. */
  private String selected;

  /** Suits the products of {@link RandomPaths}. */
  public TreeRequest(Random random) {
    RandomPaths draw = new RandomPaths(random);
    ofChildren = random.nextBoolean();
    field = draw.oneOf(List.of("path_s", "path_ss"));
    Consumer<List<String>> maybe =
        choices -> {
          if (random.nextBoolean()) {
            options.put(choices.get(0), draw.oneOf(choices.subList(1, choices.size())));
          }
        };
    maybe.accept(List.of("tree.separator", draw.oneOf(RandomPaths.SEPARATORS)));
    maybe.accept(List.of("tree.root", draw.path(separator(), 2), "a", "unknown"));
    maybe.accept(List.of("tree.depth", "0", "1", "2", "3", "-1", "-1"));
    maybe.accept(List.of("tree.weight", "score", "product(3," + RandomPaths.WEIGHT + ")"));
    maybe.accept(List.of("tree.sample", MANY, MANY, "3"));
    maybe.accept(List.of("limit", "-1", "0", "1", "2", "3", "5"));
    maybe.accept(List.of("offset", "0", "1", "2"));
    maybe.accept(List.of("mincount", "0", "0", "2", "4"));
    maybe.accept(List.of("sort", "index", options.containsKey("tree.weight") ? "weight" : "count"));

    search = ofChildren ? search.add("child.facet.which", Condition.PRODUCTS.query()) : search;
    for (String name : List.of("fq", filterName())) {
      if (random.nextInt(3) == 0) {
        Condition filter = Condition.has(RandomPaths.GROUP, draw.oneOf(RandomPaths.GROUPS));
        filters.put(filter, name);
        search = search.add(name, filter.query());
      }
    }
    Params lifted = Params.of();
    String path = draw.path(separator(), 1);
    int use = random.nextInt(4);
    if (use == 0) {
      selected = path;
      search = search.and(drillDown("selected", path));
    } else if (use == 1) {
      lifted = drillDown("lifted", path).add("fq", "{!tag=lifted}" + RandomPaths.GROUP + ":g");
    }
    parameters = search.and(lifted).and(facet(random));
  }

  /** The whole request. */
  public Params parameters() {
    return parameters;
  }

  /**
   * Asserts that the tree is the model's, and that each count is the hits of its drill-down.
   * Returns the number of nodes below the root.
   *
   * @param indexed a field's values, with those that linger from deleted documents
   */
  public int check(
      Function<Params, Response> solr,
      Catalogue catalogue,
      Function<String, Collection<String>> indexed) {
    TreeModel top = model(catalogue);
    if (number("mincount", 1) == 0) {
      indexed.apply(field).forEach(value -> top.at(split(value)));
    }
    String root = options.getOrDefault("tree.root", "");
    JsonNode tree = treeOf(solr);
    assertTrue(parameters + " gave " + tree, tree.path("children").isArray());
    if (tree.has("estimated")) {
      assertNotEquals(parameters.toString(), MANY, options.getOrDefault("tree.sample", MANY));
      assertEquals(parameters.toString(), tree, treeOf(solr));
      assertSampledFrom(top.at(split(root)), tree);
      return 0;
    }
    assertTrue(parameters.toString(), top.count() <= number("tree.sample", Integer.MAX_VALUE));
    return assertNode(solr, top.at(split(root)), tree, root, number("tree.depth", 1));
  }

  private TreeModel model(Catalogue catalogue) {
    TreeModel top = new TreeModel();
    int factor = "score".equals(options.get("tree.weight")) ? 1 : 3;
    catalogue
        .blocks(Condition.PRODUCTS)
        .forEach(
            (hit, skus) -> {
              int weight = factor * Integer.parseInt(hit.labels(RandomPaths.WEIGHT).get(0));
              for (Doc doc : ofChildren ? skus : List.of(hit)) {
                if (passes(hit, "fq") && passes(doc, filterName()) && isSelected(doc)) {
                  doc.labels(field).forEach(path -> top.add(split(path), hit, weight));
                }
              }
            });
    return top;
  }

  private boolean passes(Doc doc, String filterName) {
    return filters.keySet().stream()
        .allMatch(filter -> !filters.get(filter).equals(filterName) || filter.test(doc));
  }

  private boolean isSelected(Doc doc) {
    TreeModel own = new TreeModel();
    doc.labels(field).forEach(path -> own.add(split(path), doc, 0));
    return selected == null || own.at(split(selected)).count() > 0;
  }

  private int assertNode(
      Function<Params, Response> solr, TreeModel node, JsonNode actual, String path, int depth) {
    String place = "'" + path + "' of " + parameters;
    assertEquals(place, node.labels, split(path));
    assertEquals(place, node.count(), actual.required("count").intValue());
    Response hits = solr.apply(search.and(drillDown("node", path)));
    assertEquals("the hits at " + place, node.count(), hits.numFound());
    Double weight = options.containsKey("tree.weight") ? node.weight() : null;
    assertEquals(place, weight, actual.path("weight").numberValue());

    int limit = depth == 0 ? 0 : number("limit", 100);
    List<TreeModel> children =
        node.children(options.getOrDefault("sort", "count"))
            .filter(child -> child.count() >= number("mincount", 1))
            .skip(number("offset", 0))
            .limit(limit < 0 ? Long.MAX_VALUE : limit)
            .collect(Collectors.toList());
    List<String> shown = new ArrayList<>();
    actual.path("children").forEach(child -> shown.add(child.required("value").textValue()));
    assertEquals(
        place, children.stream().map(TreeModel::label).collect(Collectors.toList()), shown);
    assertEquals(place, !shown.isEmpty() || !actual.has("value"), actual.has("children"));
    int nodes = children.size();
    for (int i = 0; i < children.size(); i++) {
      JsonNode child = actual.get("children").get(i);
      nodes += assertNode(solr, children.get(i), child, child.get("path").asText(), depth - 1);
    }
    return nodes;
  }

  private void assertSampledFrom(TreeModel node, JsonNode actual) {
    int count = actual.required("count").intValue();
    assertTrue(node.labels + " of " + parameters, count == 0 || node.count() > 0);
    for (JsonNode child : actual.path("children")) {
      assertTrue(parameters.toString(), child.get("count").intValue() <= count);
      assertSampledFrom(node.at(List.of(child.get("value").asText())), child);
    }
  }

  /** Each option is general, for the field, or local. The last two must outrank a general one. */
  private Params facet(Random random) {
    String prefix = ofChildren ? "child.facet." : "facet.";
    Params params = ofChildren ? Params.of() : Params.of("facet", true);
    StringBuilder local = new StringBuilder("{!key=" + KEY + " ex=lifted");
    for (Map.Entry<String, String> option : options.entrySet()) {
      String name = option.getKey();
      int spelling = random.nextInt(3);
      if (spelling == 1) {
        params = params.add("f." + field + "." + prefix + name, option.getValue());
      } else if (spelling == 2) {
        local.append(" facet.").append(name).append('=').append(quoted(option.getValue()));
      }
      String outranked = name.equals("sort") ? "count" : "7";
      params = params.add(prefix + name, spelling == 0 ? option.getValue() : outranked);
    }
    return params.add(prefix + "tree", local + "}" + field);
  }

  private Params drillDown(String tag, String path) {
    String query = "{!tree tag=" + tag + " f=" + field + " separator=" + quoted(separator()) + "}";
    return Params.of(filterName(), query + path);
  }

  private JsonNode treeOf(Function<Params, Response> solr) {
    return solr.apply(parameters).json().requiredAt("/facet_counts/facet_trees/" + KEY);
  }

  private static String quoted(String text) {
    return "'" + text.replace("\\", "\\\\") + "'";
  }

  private String filterName() {
    return ofChildren ? "child.fq" : "fq";
  }

  private String separator() {
    return options.getOrDefault("tree.separator", "/");
  }

  private List<String> split(String path) {
    return TreeModel.split(path, separator());
  }

  private int number(String option, int fallback) {
    return options.containsKey(option) ? Integer.parseInt(options.get(option)) : fallback;
  }
}
