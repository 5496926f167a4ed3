package lapidary.solr.syntax.classic;

import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.solr.host.Warnings;
import org.apache.lucene.search.spell.LuceneLevenshteinDistance;
import org.apache.lucene.search.spell.StringDistance;
import org.apache.solr.handler.component.ResponseBuilder;

/** Warns of {@code child.facet.*} and {@code child.stats.*} parameters that do not exist. */
final class ChildNames {
  private static final int MOST_WARNINGS = 10;
  private static final int LONGEST_COMPARED = 100;
  private static final Pattern NAME =
      Pattern.compile("(?s)(f\\..+\\.)?(child\\.(?:facet|stats)\\..*)");

  private static final List<String> OPTIONS =
      Stream.of(
              "limit",
              "offset",
              "mincount",
              "sort",
              "prefix",
              "contains",
              "contains.ignoreCase",
              "matches",
              "excludeTerms",
              "missing",
              "overrequest.count",
              "overrequest.ratio",
              "exact",
              "pivot.mincount",
              "range.start",
              "range.end",
              "range.gap",
              "range.hardend",
              "range.include",
              "range.other",
              "tree.root",
              "tree.depth",
              "tree.separator",
              "tree.depthPrefix",
              "tree.contains",
              "tree.contains.ignoreCase",
              "tree.weight",
              "tree.sample")
          .map(option -> "child.facet." + option)
          .collect(Collectors.toList());

  /** Those, and the names that cannot be given for one field. */
  private static final List<String> ALL =
      Stream.of(FacetParsers.CHILD_TYPES, List.of("child.facet.which"), OPTIONS)
          .flatMap(List::stream)
          .collect(Collectors.toList());

  private ChildNames() {}

  static void check(ResponseBuilder rb) {
    int warnings = 0;
    for (Iterator<String> names = rb.req.getParams().getParameterNamesIterator();
        names.hasNext() && warnings < MOST_WARNINGS; ) {
      String given = names.next();
      Matcher name = given != null && given.contains("child.") ? NAME.matcher(given) : null;
      if (name != null && name.matches()) {
        String scope = Objects.requireNonNullElse(name.group(1), "");
        List<String> known = scope.isEmpty() ? ALL : OPTIONS;
        if (!known.contains(name.group(2))) {
          warnings++;
          Warnings.add(
              rb.rsp,
              "There is no parameter "
                  + given
                  + ", so it is ignored. The nearest is "
                  + scope
                  + nearest(name.group(2), known)
                  + ".");
        }
      }
    }
  }

  private static String nearest(String name, List<String> known) {
    String start = name.substring(0, Math.min(name.length(), LONGEST_COMPARED));
    StringDistance likeness = new LuceneLevenshteinDistance();
    return Collections.max(
        known, Comparator.comparingDouble(other -> likeness.getDistance(start, other)));
  }
}
