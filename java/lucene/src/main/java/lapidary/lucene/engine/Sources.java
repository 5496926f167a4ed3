package lapidary.lucene.engine;

import java.util.List;
import org.apache.lucene.util.BytesRef;

/** What a facet is counted on. */
public final class Sources {
  private final WireWriter out = new WireWriter();

  private Sources(boolean isTree, Tally tally) {
    tally.write(out.flag(isTree));
  }

  /** Takes a cutter for each level. */
  public static Sources ofPivot(Tally tally, List<Cutter> cutters) {
    return ofPivot(tally, cutters, List.of());
  }

  /** Also takes a detail for each of the shape's. */
  public static Sources ofPivot(Tally tally, List<Cutter> cutters, List<Detail> details) {
    Sources sources = new Sources(false, tally);
    sources.out.list(cutters, cutter -> cutter.write(sources.out));
    sources.out.list(details, detail -> detail.write(sources.out));
    return sources;
  }

  /**
   * Starts at the path {@code root}.
   *
   * @param weights of the tally's documents, or of their parents; null for none
   * @param scale what counts and weights are multiplied by, where the tally is a sample
   */
  public static Sources ofTree(
      Tally tally, TreeView tree, String root, Weights weights, double scale) {
    Sources sources = new Sources(true, tally);
    sources
        .out
        .number(tree.handle)
        .bytes(new BytesRef(root))
        .number(weights == null ? 0 : weights.handle)
        .floating(scale);
    return sources;
  }

  byte[] encode() {
    return out.finish();
  }
}
