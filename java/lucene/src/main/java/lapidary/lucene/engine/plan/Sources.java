package lapidary.lucene.engine.plan;

import java.util.IdentityHashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import lapidary.lucene.engine.docs.Weights;
import lapidary.lucene.engine.jni.WireWriter;
import org.apache.lucene.util.BytesRef;

/** What a facet is counted on: an input for each part of its {@link Shape}. */
public final class Sources {
  private final Tally tally;
  private final Map<Node, Domain> domains = new IdentityHashMap<>();
  private final Map<Level, Cutter> cutters = new IdentityHashMap<>();
  private final Map<Recorder<?>, Consumer<WireWriter>> inputs = new IdentityHashMap<>();

  /** Null unless the facet is a tree, which has no other inputs. */
  private Consumer<WireWriter> tree;

  /** Takes the root's documents, and what counts once. */
  public Sources(Tally tally) {
    this.tally = tally;
  }

  /**
   * Starts at the path {@code root}.
   *
   * @param weights of the tally's documents, or of their parents; null for none
   * @param scale what counts and weights are multiplied by, where they are reported as estimates
   */
  public static Sources ofTree(
      Tally tally, TreeView tree, String root, Weights weights, OptionalDouble scale) {
    Sources sources = new Sources(tally);
    sources.tree =
        out -> {
          out.object(tree).bytes(new BytesRef(root)).object(weights).flag(scale.isPresent());
          scale.ifPresent(out::floating);
        };
    return sources;
  }

  public Sources cut(Level level, Cutter cutter) {
    cutters.put(level, cutter);
    return this;
  }

  /** That of a branch or of the root, for the caller to fill. */
  public Domain domain(Node node) {
    return domains.computeIfAbsent(node, first -> new Domain());
  }

  void bind(Recorder<?> recorder, Consumer<WireWriter> input) {
    inputs.put(recorder, input);
  }

  void write(WireWriter out, Shape shape) {
    tally.write(out);
    out.flag(tree != null);
    if (tree != null) {
      tree.accept(out.tag(tally.caching));
      return;
    }
    Domain unchanged = new Domain();
    for (Node node : shape.nodes) {
      Domain domain = domains.getOrDefault(node, unchanged);
      domain.write(out);
      if (node.isCut()) {
        cutters.get(node.level).write(out);
      }
      out.tag(node == shape.root() ? tally.caching : domain.caching);
      node.recorders.forEach(recorder -> inputs.get(recorder).accept(out));
    }
  }
}
