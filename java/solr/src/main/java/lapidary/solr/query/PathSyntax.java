package lapidary.solr.query;

import java.util.ArrayList;
import java.util.List;

/**
 * How labels are joined into a path. Rust's {@code tree::path} splits values by the same rules;
 * these are for requests, and for queries that run where the engine must not.
 */
public final class PathSyntax {
  public final String separator;

  /** The separator must not be empty or hold a backslash. */
  public PathSyntax(String separator) {
    this.separator = separator;
  }

  /**
   * A backslash escapes the separator or a backslash, and anywhere else stands for itself. Spaces
   * round a label are dropped, and so are empty labels.
   */
  List<String> labels(String path) {
    List<String> labels = new ArrayList<>();
    StringBuilder label = new StringBuilder();
    for (int at = 0; at < path.length(); ) {
      if (path.startsWith(separator, at)) {
        moveTrimmed(label, labels);
        at += separator.length();
      } else if (path.charAt(at) == '\\' && path.startsWith(separator, at + 1)) {
        label.append(separator);
        at += 1 + separator.length();
      } else {
        label.append(path.charAt(at));
        at += path.startsWith("\\\\", at) ? 2 : 1;
      }
    }
    moveTrimmed(label, labels);
    return labels;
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
    return labels(path).stream().reduce("", this::append);
  }

  public String append(String path, String label) {
    String escaped = padded(label).replace("\\", "\\\\").replace(separator, "\\" + separator);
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
