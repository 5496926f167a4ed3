package lapidary.solr.query;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * How labels are joined into a path. Rust's {@code tree::path} splits values by the same rules;
 * these are for requests, and for queries that run where the engine must not.
 */
public final class PathSyntax {
  private static final Pattern DEPTH = Pattern.compile("(?s)^[0-9]+.?");

  public final String separator;

  /**
   * Whether a stored value starts with its depth and one further character. A request's path never
   * does.
   */
  public final boolean depthPrefix;

  private final boolean hasEscapes;

  /** The separator must not be empty. */
  public PathSyntax(String separator, boolean depthPrefix) {
    this.depthPrefix = depthPrefix;
    this.hasEscapes = !separator.contains("\\");
    this.separator = separator;
  }

  /**
   * A backslash escapes the separator or a backslash, and anywhere else stands for itself. If the
   * separator has one, nothing is escaped. Spaces round a label are dropped, and so are empty
   * labels.
   */
  public List<String> labels(String path) {
    List<String> labels = new ArrayList<>();
    StringBuilder label = new StringBuilder();
    for (int at = 0; at < path.length(); ) {
      if (path.startsWith(separator, at)) {
        moveTrimmed(label, labels);
        at += separator.length();
      } else if (hasEscapes && path.charAt(at) == '\\' && path.startsWith(separator, at + 1)) {
        label.append(separator);
        at += 1 + separator.length();
      } else {
        label.append(path.charAt(at));
        at += hasEscapes && path.startsWith("\\\\", at) ? 2 : 1;
      }
    }
    moveTrimmed(label, labels);
    return labels;
  }

  List<String> labelsOfValue(String value) {
    return labels(depthPrefix ? DEPTH.matcher(value).replaceFirst("") : value);
  }

  private static void moveTrimmed(StringBuilder label, List<String> labels) {
    int start = 0;
    int end = label.length();
    while (start < end && label.charAt(start) == ' ') {
      start++;
    }
    while (start < end && label.charAt(end - 1) == ' ') {
      end--;
    }
    if (start < end) {
      labels.add(label.substring(start, end));
    }
    label.setLength(0);
  }

  /** The one spelling of a path that responses use. */
  public String normalize(String path) {
    return labels(path).stream()
        .map(label -> append("", label))
        .collect(Collectors.joining(separator));
  }

  public String append(String path, String label) {
    String escaped =
        hasEscapes
            ? padded(label).replace("\\", "\\\\").replace(separator, "\\" + separator)
            : padded(label);
    return path.isEmpty() ? escaped : path + separator + escaped;
  }

  /**
   * A label that ends as the separator begins would move the place where the path is split. Spaces
   * part the two, or else complete a separator, which is then escaped.
   */
  private String padded(String label) {
    for (int spaces = 0; spaces <= separator.length(); spaces++) {
      String padded = label + " ".repeat(spaces);
      String followed = padded + separator;
      int found = followed.indexOf(separator);
      while (found + separator.length() <= padded.length()) {
        found = followed.indexOf(separator, found + separator.length());
      }
      if (found == padded.length()) {
        return padded;
      }
    }
    return label;
  }
}
