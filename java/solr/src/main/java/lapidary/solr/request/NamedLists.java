package lapidary.solr.request;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.IntStream;
import org.apache.solr.common.util.NamedList;

/** Rearranges parts of a response. */
public final class NamedLists {
  private NamedLists() {}

  /** Results with one key keep their order, and other keys come last. */
  public static void order(NamedList<Object> results, List<String> keys) {
    NamedList<Object> unordered = results.clone();
    Map<String, Deque<Integer>> places = new HashMap<>();
    for (int i = 0; i < unordered.size(); i++) {
      places.computeIfAbsent(unordered.getName(i), first -> new ArrayDeque<>()).add(i);
    }
    Set<Integer> ordered = new LinkedHashSet<>();
    keys.stream()
        .map(key -> places.containsKey(key) ? places.get(key).poll() : null)
        .filter(Objects::nonNull)
        .forEach(ordered::add);
    IntStream.range(0, unordered.size()).forEach(ordered::add);
    results.clear();
    ordered.forEach(i -> results.add(unordered.getName(i), unordered.getVal(i)));
  }

  /** Puts further results at the places that they are to have. */
  public static void insert(
      NamedList<Object> results, SortedMap<Integer, Map.Entry<String, Object>> further) {
    NamedList<Object> earlier = results.clone();
    results.clear();
    for (int next = 0; next < earlier.size() || further.containsKey(results.size()); ) {
      Map.Entry<String, Object> placed = further.get(results.size());
      if (placed == null) {
        results.add(earlier.getName(next), earlier.getVal(next++));
      } else {
        results.add(placed.getKey(), placed.getValue());
      }
    }
  }

  /** Of results with one key, the first. */
  public static Map<String, Object> byKey(NamedList<?> results) {
    Map<String, Object> byKey = new HashMap<>();
    for (int i = 0; i < results.size(); i++) {
      byKey.putIfAbsent(results.getName(i), results.getVal(i));
    }
    return byKey;
  }
}
