package lapidary.lucene;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.lucene.facet.FacetResult;
import org.apache.lucene.facet.Facets;

/** Puts every question of {@link Facets} to Lucene's counts and to ours. */
final class SameFacets {
  private interface Question {
    Object ask(Facets facets) throws IOException;
  }

  private final String context;
  private final Facets expected;
  private final Facets actual;

  private SameFacets(String context, Facets expected, Facets actual) {
    this.context = context;
    this.expected = expected;
    this.actual = actual;
  }

  static void assertSame(String context, Facets expected, Facets actual) throws IOException {
    new SameFacets(context, expected, actual).askAll();
  }

  private void askAll() throws IOException {
    List<String> dims = new ArrayList<>(RandomShelf.DIMS);
    dims.add("unknown");
    for (String dim : dims) {
      for (String[] path : RandomShelf.paths()) {
        String node = dim + Arrays.toString(path);
        ask("value of " + node, facets -> facets.getSpecificValue(dim, path));
        ask("children of " + node, facets -> byLabel(facets.getAllChildren(dim, path)));
        for (int top : new int[] {0, 2, 50}) {
          ask("top " + top + " of " + node, facets -> facets.getTopChildren(top, dim, path));
        }
      }
    }
    for (int top : new int[] {0, 1, 3, 50}) {
      ask("all dimensions", facets -> facets.getAllDims(top));
      ask("top " + top + " dimensions", facets -> topDims(facets, top));
    }
  }

  private void ask(String what, Question question) throws IOException {
    assertEquals(context + ", " + what, answer(question, expected), answer(question, actual));
  }

  private static String answer(Question question, Facets facets) throws IOException {
    try {
      return String.valueOf(question.ask(facets));
    } catch (IllegalArgumentException refused) {
      return "refused";
    }
  }

  /** Lucene lists null for a multi-valued dimension without hits or a count of its own. */
  private static List<FacetResult> topDims(Facets facets, int top) throws IOException {
    return facets.getTopDims(top, 3).stream().filter(Objects::nonNull).collect(Collectors.toList());
  }

  /** The order of all children is unspecified. */
  private static FacetResult byLabel(FacetResult result) {
    if (result != null) {
      Arrays.sort(result.labelValues, Comparator.comparing(child -> child.label));
    }
    return result;
  }
}
