package lapidary.model;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The syntax of {@code terms} and {@code excludeTerms}: commas part, backslashes escape. */
final class TermList {
  private static final Pattern TERM = Pattern.compile("(?:\\\\.|[^\\\\,])+");

  private TermList() {}

  static String join(List<String> terms) {
    return terms.stream()
        .map(term -> term.replaceAll("[\\\\,]", "\\\\$0"))
        .collect(Collectors.joining(","));
  }

  static List<String> split(String list) {
    return TERM.matcher(list)
        .results()
        .map(term -> term.group().replaceAll("\\\\(.)", "$1"))
        .collect(Collectors.toList());
  }
}
