package lapidary.solr.component;

import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.solr.common.util.NamedList;

/** Compares parts of two responses by keys, order, types and values. */
public final class Difference {
  private static final String STATISTICS = "/stats_fields/";
  private static final Set<String> SUMS = Set.of("sum", "sumOfSquares", "mean", "stddev");
  private static final double ROUNDING = 1e-9;

  /** The paths at which the two may differ in any way. */
  public final Set<String> exemptPaths = new HashSet<>();

  /** The same for keys at any depth. */
  public final Set<String> exemptKeys = new HashSet<>();

  /** The keys, at any depth, whose figures come from sums. */
  public final Set<String> sums = new HashSet<>();

  /** Describes the first difference but for percentiles and the rounding of sums. Null for none. */
  public String between(String path, Object ours, Object solrs) {
    if (exemptPaths.contains(path)
        || exemptKeys.contains(path.substring(path.lastIndexOf('/') + 1))) {
      return null;
    }
    boolean areBranches = isBranch(ours) && isBranch(solrs);
    if (!areBranches) {
      return Objects.deepEquals(ours, solrs) || isRounding(path, ours, solrs)
          ? null
          : path + ": Lapidary has " + describe(ours) + " and Solr " + describe(solrs);
    }
    List<Map.Entry<String, Object>> left = entries(path, ours);
    List<Map.Entry<String, Object>> right = entries(path, solrs);
    for (int i = 0; i < Math.max(left.size(), right.size()); i++) {
      if (i >= Math.min(left.size(), right.size())
          || !Objects.equals(left.get(i).getKey(), right.get(i).getKey())) {
        return path
            + ", entry "
            + i
            + ": Lapidary has "
            + key(left, i)
            + " and Solr "
            + key(right, i);
      }
      String below =
          between(
              path + "/" + left.get(i).getKey(), left.get(i).getValue(), right.get(i).getValue());
      if (below != null) {
        return below;
      }
    }
    return null;
  }

  private static boolean isBranch(Object part) {
    return part instanceof NamedList || part instanceof Map || part instanceof Collection;
  }

  private static List<Map.Entry<String, Object>> entries(String path, Object branch) {
    List<Map.Entry<String, Object>> entries = new ArrayList<>();
    BiConsumer<Object, Object> add =
        (key, value) ->
            entries.add(new AbstractMap.SimpleEntry<>(key == null ? null : key.toString(), value));
    if (branch instanceof NamedList) {
      NamedList<?> list = (NamedList<?>) branch;
      IntStream.range(0, list.size()).forEach(i -> add.accept(list.getName(i), list.getVal(i)));
    } else if (branch instanceof Map) {
      ((Map<?, ?>) branch).forEach(add);
    } else {
      ((Collection<?>) branch).forEach(item -> add.accept(entries.size(), item));
    }
    entries.removeIf(entry -> path.contains(STATISTICS) && "percentiles".equals(entry.getKey()));
    return entries;
  }

  private boolean isRounding(String path, Object ours, Object solrs) {
    String name = path.substring(path.lastIndexOf('/') + 1);
    boolean isNamedSum =
        ours instanceof Double && !Collections.disjoint(sums, List.of(path.split("/")));
    if (!(isNamedSum || (path.contains(STATISTICS) && SUMS.contains(name)))
        || ours == null
        || solrs == null
        || ours.getClass() != solrs.getClass()) {
      return false;
    }
    double left = ours instanceof Date ? ((Date) ours).getTime() : ((Number) ours).doubleValue();
    double right = ours instanceof Date ? ((Date) solrs).getTime() : ((Number) solrs).doubleValue();
    // The deviation is the root of a difference of sums, which keeps about half of their digits.
    double tolerance = isNamedSum || name.equals("stddev") ? Math.sqrt(ROUNDING) : ROUNDING;
    return Math.abs(left - right)
        <= tolerance * Math.max(1, Math.max(Math.abs(left), Math.abs(right)));
  }

  private static String key(List<Map.Entry<String, Object>> entries, int index) {
    return index < entries.size() ? "'" + entries.get(index).getKey() + "'" : "no more";
  }

  private static String describe(Object value) {
    return value == null
        ? "null"
        : (isBranch(value) ? "a" : "'" + value + "', a") + " " + value.getClass().getSimpleName();
  }
}
