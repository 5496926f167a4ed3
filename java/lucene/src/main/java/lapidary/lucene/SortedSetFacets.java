package lapidary.lucene;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PrimitiveIterator;
import org.apache.lucene.facet.FacetResult;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.FacetsConfig;
import org.apache.lucene.facet.FacetsConfig.DimConfig;
import org.apache.lucene.facet.LabelAndValue;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesReaderState;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesReaderState.DimTree;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesReaderState.OrdRange;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.LongHeap;

/**
 * Chooses and labels children from the finished counts of a sorted-set field. Lucene's class for
 * this is closed to other packages.
 */
final class SortedSetFacets extends Facets {
  private static final int UNKNOWN = -1;
  private static final Comparator<FacetResult> BY_VALUE_THEN_NAME =
      Comparator.<FacetResult>comparingInt(result -> -result.value.intValue())
          .thenComparing(result -> result.dim);

  private final SortedSetDocValuesReaderState state;
  private final FacetsConfig config;
  private final SortedSetDocValues terms;
  private final int[] bySlot;

  /** False for parents, since one may have several values of a single-valued dimension. */
  private final boolean countsAddUp;

  SortedSetFacets(SortedSetDocValuesReaderState state, int[] bySlot, boolean countsAddUp)
      throws IOException {
    this.state = state;
    this.config = Objects.requireNonNullElseGet(state.getFacetsConfig(), FacetsConfig::new);
    this.terms = state.getDocValues();
    this.bySlot = bySlot;
    this.countsAddUp = countsAddUp;
  }

  @Override
  public FacetResult getAllChildren(String dim, String... path) throws IOException {
    Node node = find(dim, path);
    if (node == null) {
      return null;
    }
    List<LabelAndValue> children = new ArrayList<>();
    for (int child = node.nextChild(); child >= 0; child = node.nextChild()) {
      children.add(label(child));
    }
    return node.result(dim, path, children.toArray(new LabelAndValue[0]));
  }

  @Override
  public FacetResult getTopChildren(int topN, String dim, String... path) throws IOException {
    validateTopN(topN);
    Node node = find(dim, path);
    if (node == null) {
      return null;
    }
    // An entry is a count above an inverted ordinal, so that the lower ordinal wins a tie.
    LongHeap best = new LongHeap(Math.min(topN, bySlot.length));
    for (int child = node.nextChild(); child >= 0; child = node.nextChild()) {
      best.insertWithOverflow((long) count(child) << 32 | (Integer.MAX_VALUE - child));
    }
    LabelAndValue[] children = new LabelAndValue[best.size()];
    for (int rank = children.length - 1; rank >= 0; rank--) {
      children[rank] = label(Integer.MAX_VALUE - (int) best.pop());
    }
    return children.length == 0 ? null : node.result(dim, path, children);
  }

  @Override
  public Number getSpecificValue(String dim, String... path) throws IOException {
    if (path.length != 1) {
      requireHierarchical(dim, "exactly one label");
    }
    int ordinal = ordinal(dim, path);
    return ordinal < 0 ? UNKNOWN : count(ordinal);
  }

  @Override
  public List<FacetResult> getAllDims(int topN) throws IOException {
    validateTopN(topN);
    List<FacetResult> results = new ArrayList<>();
    for (String dim : state.getDims()) {
      FacetResult result = getTopChildren(topN, dim);
      if (result != null) {
        results.add(result);
      }
    }
    results.sort(BY_VALUE_THEN_NAME);
    return results;
  }

  @Override
  public List<FacetResult> getTopDims(int topNDims, int topNChildren) throws IOException {
    validateTopN(topNDims);
    return super.getTopDims(topNDims, topNChildren);
  }

  /** Returns null for what was never indexed. */
  private Node find(String dim, String[] path) throws IOException {
    if (path.length > 0) {
      requireHierarchical(dim, "no path");
    }
    DimConfig settings = config.getDimConfig(dim);
    if (settings.hierarchical) {
      DimTree tree = state.getDimTree(dim);
      int ordinal = tree == null ? -1 : ordinal(dim, path);
      return ordinal < 0 ? null : new Node(tree.iterator(ordinal), count(ordinal));
    }
    OrdRange range = state.getOrdRange(dim);
    if (range == null) {
      return null;
    }
    PrimitiveIterator.OfInt ordinals = range.iterator();
    if (settings.multiValued && settings.requireDimCount) {
      // The dimension itself is indexed, and sorts before its values.
      return new Node(ordinals, count(ordinals.nextInt()));
    }
    return new Node(ordinals, countsAddUp && !settings.multiValued ? null : (Integer) UNKNOWN);
  }

  private void requireHierarchical(String dim, String otherwise) {
    if (!config.getDimConfig(dim).hierarchical) {
      throw new IllegalArgumentException(
          "The dimension '" + dim + "' is not hierarchical, so it takes " + otherwise + " here.");
    }
  }

  private int count(int ordinal) {
    return bySlot[ordinal + 1];
  }

  private int ordinal(String dim, String[] path) throws IOException {
    return (int) terms.lookupTerm(new BytesRef(FacetsConfig.pathToString(dim, path)));
  }

  private LabelAndValue label(int ordinal) throws IOException {
    String[] path = FacetsConfig.stringToPath(terms.lookupOrd(ordinal).utf8ToString());
    return new LabelAndValue(path[path.length - 1], count(ordinal));
  }

  /** One walk over the children of a dimension or a path. */
  private final class Node {
    private final PrimitiveIterator.OfInt children;

    /** Null if it is the sum of the children's counts. */
    private final Integer value;

    private int sum;
    private int seen;

    Node(PrimitiveIterator.OfInt children, Integer value) {
      this.children = children;
      this.value = value;
    }

    /** Returns the next child with a count, or -1. */
    int nextChild() {
      while (children.hasNext()) {
        int child = children.nextInt();
        if (count(child) > 0) {
          sum += count(child);
          seen++;
          return child;
        }
      }
      return -1;
    }

    FacetResult result(String dim, String[] path, LabelAndValue[] chosen) {
      return new FacetResult(dim, path, value == null ? sum : value, chosen, seen);
    }
  }
}
