package lapidary.solr.shards;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;

/**
 * Compares an exact result with that of Solr's coordinator. That may have other buckets, so only
 * the counts of those that both have say anything.
 */
final class CommonBuckets {
  private CommonBuckets() {}

  /** Null for no difference. Counts that Solr has not refined may lack some shards. */
  static String difference(String path, Object ours, Object solrs, boolean isRefined) {
    Map<String, Long> expected = new LinkedHashMap<>();
    Map<String, Long> found = new HashMap<>();
    addCounts(path, solrs, expected);
    addCounts(path, ours, found);
    for (Map.Entry<String, Long> bucket : expected.entrySet()) {
      Long count = found.get(bucket.getKey());
      if (count != null
          && (isRefined ? !count.equals(bucket.getValue()) : count < bucket.getValue())) {
        return bucket.getKey() + ": Lapidary has " + count + " and Solr " + bucket.getValue();
      }
    }
    return null;
  }

  private static void addCounts(String path, Object part, Map<String, Long> counts) {
    if (part instanceof List) {
      for (Object item : (List<?>) part) {
        if (item instanceof NamedList) {
          NamedList<?> bucket = (NamedList<?>) item;
          Object value = bucket.get("val") == null ? bucket.get("value") : bucket.get("val");
          addCounts(path + "/" + value, bucket, counts);
        }
      }
    } else if (part instanceof NamedList) {
      NamedList<?> members = (NamedList<?>) part;
      // A field facet is a plain list of values and counts. Anything else is a map.
      boolean areValues = !(members instanceof SimpleOrderedMap);
      for (int i = 0; i < members.size(); i++) {
        Object member = members.getVal(i);
        boolean isWhole = member instanceof Integer || member instanceof Long;
        if (isWhole && (areValues || "count".equals(members.getName(i)))) {
          counts.put(path + "/" + members.getName(i), ((Number) member).longValue());
        } else {
          addCounts(path + "/" + members.getName(i), member, counts);
        }
      }
    }
  }
}
