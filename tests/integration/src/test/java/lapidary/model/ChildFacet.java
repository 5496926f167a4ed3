package lapidary.model;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** One {@code child.facet.field} with its local parameters. */
public final class ChildFacet {
  private final String field;
  private final Map<String, String> localOptions = new LinkedHashMap<>();
  private String key;
  private List<String> terms = List.of();

  /** A facet on a field, under the field's name. */
  public ChildFacet(String field) {
    this.field = field;
    this.key = field;
  }

  /** Sets an option as a local parameter. */
  public ChildFacet withOption(String name, String value) {
    localOptions.put(name, value);
    return this;
  }

  /** Renames the facet in the response. */
  public ChildFacet withKey(String name) {
    key = name;
    return this;
  }

  /** Counts only these values. */
  public ChildFacet withTerms(List<String> listed) {
    terms = List.copyOf(listed);
    return this;
  }

  String field() {
    return field;
  }

  String key() {
    return key;
  }

  Map<String, String> localOptions() {
    return localOptions;
  }

  List<Bucket> select(
      FacetOptions options, Map<String, Integer> counts, Collection<String> values) {
    return terms.isEmpty() ? options.select(counts, values) : options.selectListed(counts, terms);
  }

  /** The value of the request parameter. */
  String parameter() {
    StringJoiner local = new StringJoiner(" ", "{!", "}").setEmptyValue("");
    if (!key.equals(field)) {
      local.add("key=" + quote(key));
    }
    if (!terms.isEmpty()) {
      local.add("terms=" + quote(TermList.join(terms)));
    }
    localOptions.forEach((name, value) -> local.add("facet." + name + "=" + quote(value)));
    return local + field;
  }

  private static String quote(String value) {
    return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'";
  }
}
