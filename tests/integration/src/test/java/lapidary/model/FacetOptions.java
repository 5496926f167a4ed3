package lapidary.model;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The options in force for one facet. They choose and order the buckets that are shown. */
public final class FacetOptions {
  private static final Comparator<Bucket> HIGHEST_FIRST =
      Comparator.comparingInt(Bucket::count).reversed();

  private final Map<String, String> options;

  /** Options by their bare names, such as {@code limit}. The defaults are a child facet's. */
  public FacetOptions(Map<String, String> options) {
    this.options = Map.copyOf(options);
  }

  /**
   * The buckets to show.
   *
   * @param counts the count of each value, and under null the missing count
   * @param values all values that the index knows, in index order
   */
  public List<Bucket> select(Map<String, Integer> counts, Collection<String> values) {
    int limit = number("limit", -1);
    boolean byCount = options.getOrDefault("sort", limit > 0 ? "count" : "index").equals("count");
    List<Bucket> buckets =
        values.stream()
            .filter(this::accepts)
            .map(value -> new Bucket(value, counts.getOrDefault(value, 0)))
            .filter(bucket -> bucket.count() >= number("mincount", 1))
            .sorted(byCount ? HIGHEST_FIRST : (first, second) -> 0)
            .skip(number("offset", 0))
            .limit(limit < 0 ? Long.MAX_VALUE : limit)
            .collect(Collectors.toList());
    if (flag("missing")) {
      buckets.add(new Bucket(null, counts.getOrDefault(null, 0)));
    }
    return buckets;
  }

  /** The buckets of listed terms. As in Solr, only an explicit sort applies to them. */
  public List<Bucket> selectListed(Map<String, Integer> counts, List<String> terms) {
    List<Bucket> buckets =
        terms.stream()
            .map(term -> new Bucket(term, counts.getOrDefault(term, 0)))
            .collect(Collectors.toList());
    if (options.containsKey("sort")) {
      boolean byCount = options.get("sort").equals("count");
      buckets.sort(byCount ? HIGHEST_FIRST : Comparator.comparing(Bucket::label));
    }
    return buckets;
  }

  private boolean accepts(String value) {
    return value.startsWith(options.getOrDefault("prefix", ""))
        && contains(value, options.getOrDefault("contains", ""))
        && value.matches(options.getOrDefault("matches", "(?s).*"))
        && !excluded().contains(value);
  }

  private boolean contains(String value, String part) {
    for (int start = 0; start + part.length() <= value.length(); start++) {
      if (value.regionMatches(flag("contains.ignoreCase"), start, part, 0, part.length())) {
        return true;
      }
    }
    return false;
  }

  private List<String> excluded() {
    String list = options.get("excludeTerms");
    return list == null ? List.of() : TermList.split(list);
  }

  private int number(String name, int fallback) {
    return options.containsKey(name) ? Integer.parseInt(options.get(name)) : fallback;
  }

  private boolean flag(String name) {
    return Boolean.parseBoolean(options.get(name));
  }
}
