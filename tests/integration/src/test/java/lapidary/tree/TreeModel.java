package lapidary.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import lapidary.model.Doc;

/** A node of a tree, counted the slow and obvious way. */
public final class TreeModel {
  private static final Comparator<String> BY_BYTES =
      Comparator.comparing(label -> label.getBytes(UTF_8), Arrays::compareUnsigned);

  final List<String> labels;
  private final Map<String, TreeModel> children = new TreeMap<>(BY_BYTES);
  private final Map<Doc, Double> weights = new HashMap<>();

  /** The top of an empty tree. */
  public TreeModel() {
    this(List.of());
  }

  private TreeModel(List<String> labels) {
    this.labels = labels;
  }

  /** The labels of a path, from the top down. */
  public static List<String> split(String path, String separator) {
    String quoted = Pattern.quote(separator);
    String token = "(?s)\\\\(\\\\|" + quoted + ")|(" + quoted + ")|.";
    List<String> labels = new ArrayList<>(List.of(""));
    for (Matcher found = Pattern.compile(token).matcher(path); found.find(); ) {
      if (found.group(2) != null) {
        labels.add("");
      } else {
        String text = found.group(found.group(1) == null ? 0 : 1);
        labels.add(labels.remove(labels.size() - 1) + text);
      }
    }
    labels.replaceAll(label -> label.replaceAll("^ +| +$", ""));
    labels.removeIf(String::isEmpty);
    return labels;
  }

  /** Counts a hit in every node of a path, unless it is counted there already. */
  public void add(List<String> path, Doc hit, double weight) {
    for (int depth = 0; !path.isEmpty() && depth <= path.size(); depth++) {
      at(path.subList(0, depth)).weights.put(hit, weight);
    }
  }

  /** The node of a path below this one. It is created, with no hits, if it is new. */
  public TreeModel at(List<String> path) {
    TreeModel node = this;
    for (String label : path) {
      List<String> longer = new ArrayList<>(node.labels);
      longer.add(label);
      node = node.children.computeIfAbsent(label, unused -> new TreeModel(longer));
    }
    return node;
  }

  /** The hits in this node. */
  public int count() {
    return weights.size();
  }

  /** The sum of their weights. */
  public double weight() {
    return weights.values().stream().mapToDouble(weight -> weight).sum();
  }

  /** The children in an order: count, weight or index. */
  public Stream<TreeModel> children(String sort) {
    ToDoubleFunction<TreeModel> rank =
        node -> sort.equals("count") ? node.count() : sort.equals("weight") ? node.weight() : 0;
    return children.values().stream().sorted(Comparator.comparingDouble(rank).reversed());
  }

  String label() {
    return labels.get(labels.size() - 1);
  }
}
