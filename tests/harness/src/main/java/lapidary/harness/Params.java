package lapidary.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Request parameters, in order, where a name may repeat. Immutable: each change is a copy. */
public final class Params {
  private final List<Map.Entry<String, String>> entries;

  private Params(List<Map.Entry<String, String>> entries) {
    this.entries = List.copyOf(entries);
  }

  /** Takes names and values in turn. */
  public static Params of(Object... namesAndValues) {
    if (namesAndValues.length % 2 != 0) {
      throw new IllegalArgumentException("A name lacks its value: " + List.of(namesAndValues));
    }
    List<Map.Entry<String, String>> entries = new ArrayList<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      entries.add(Map.entry(namesAndValues[i].toString(), namesAndValues[i + 1].toString()));
    }
    return new Params(entries);
  }

  /** A copy with these values after any that the name has already. */
  public Params add(String name, Object... values) {
    List<Map.Entry<String, String>> changed = new ArrayList<>(entries);
    for (Object value : values) {
      changed.add(Map.entry(name, value.toString()));
    }
    return new Params(changed);
  }

  /** A copy with all of {@code others} after these. */
  public Params and(Params others) {
    List<Map.Entry<String, String>> changed = new ArrayList<>(entries);
    changed.addAll(others.entries);
    return new Params(changed);
  }

  /** A copy in which the name has just these values; with none, it is gone. */
  public Params set(String name, Object... values) {
    List<Map.Entry<String, String>> kept = new ArrayList<>(entries);
    kept.removeIf(entry -> entry.getKey().equals(name));
    return new Params(kept).add(name, values);
  }

  public List<Map.Entry<String, String>> entries() {
    return entries;
  }

  /** As a query string or a form body. */
  public String encoded() {
    return join(text -> URLEncoder.encode(text, UTF_8));
  }

  @Override
  public String toString() {
    return join(UnaryOperator.identity());
  }

  private String join(UnaryOperator<String> escape) {
    return entries.stream()
        .map(entry -> escape.apply(entry.getKey()) + "=" + escape.apply(entry.getValue()))
        .collect(Collectors.joining("&"));
  }
}
