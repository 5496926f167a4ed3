package lapidary.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** One request of a visit: what the visitor has asked for so far. Immutable. */
final class Step {
  /** What the visitor did last. */
  enum Kind {
    LANDING,
    SEARCH,
    TICK,
    PAGE,
    SORT
  }

  final Kind kind;

  /** Empty for none. */
  final String words;

  /** The ticked values of each field, in the order of ticking. */
  final Map<String, List<String>> ticks;

  private Step(Kind kind, String words, Map<String, List<String>> ticks) {
    this.kind = kind;
    this.words = words;
    this.ticks = ticks;
  }

  static Step first(String words) {
    return new Step(words.isEmpty() ? Kind.LANDING : Kind.SEARCH, words, Map.of());
  }

  Step tick(String field, String value) {
    Map<String, List<String>> more = new LinkedHashMap<>(ticks);
    List<String> values = new ArrayList<>(ticked(field));
    values.add(value);
    more.put(field, values);
    return new Step(Kind.TICK, words, more);
  }

  Step then(Kind next) {
    return new Step(next, words, ticks);
  }

  List<String> ticked(String field) {
    return ticks.getOrDefault(field, List.of());
  }

  /** A filter for any of a field's ticked values. */
  String anyTicked(String field) {
    return ticked(field).stream().collect(Collectors.joining("\" OR \"", field + ":(\"", "\")"));
  }
}
