package lapidary.solr.host;

import java.util.List;
import org.apache.solr.common.util.NamedList;

/** Rearranges parts of a response. */
public final class NamedLists {
  private NamedLists() {}

  /** Results with one key keep their order, and other keys come last. */
  public static void order(NamedList<Object> results, List<String> keys) {
    NamedList<Object> unordered = results.clone();
    results.clear();
    for (String key : keys) {
      int index = unordered.indexOf(key, 0);
      if (index >= 0) {
        results.add(key, unordered.remove(index));
      }
    }
    unordered.forEach(results::add);
  }

  public static void insert(NamedList<Object> results, int index, String key, Object result) {
    NamedList<Object> earlier = results.clone();
    results.clear();
    for (int i = 0; i <= earlier.size(); i++) {
      if (i == index) {
        results.add(key, result);
      }
      if (i < earlier.size()) {
        results.add(earlier.getName(i), earlier.getVal(i));
      }
    }
  }
}
