package lapidary.solr.syntax.json;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.Utils;

/**
 * What Solr's own coordinator asks of a facet or a bucket when it refines. Lapidary's merger asks
 * otherwise: see {@code shards.Merges}.
 */
final class Refinement {
  /** Outside refinement, and under a bucket that this shard has not reported yet. */
  static final Refinement NONE = new Refinement(null, false);

  /** Null where everything is wanted. */
  private final Map<?, ?> details;

  /** Whether this shard's own figures are known already, so that only what is named is wanted. */
  final boolean isKnown;

  Refinement(Map<?, ?> details, boolean isKnown) {
    this.details = details;
    this.isKnown = isKnown;
  }

  static Refinement of(SolrParams params) {
    String json = params.getBool(ShardParams.IS_SHARD, false) ? params.get("_facet_") : null;
    Object details = json == null ? null : ((Map<?, ?>) Utils.fromJSONString(json)).get("refine");
    return details == null ? NONE : new Refinement((Map<?, ?>) details, true);
  }

  boolean namesBuckets() {
    return details != null;
  }

  /** For a sub-facet or the missing bucket. Null if it is not wanted. */
  Refinement under(String key) {
    Map<?, ?> below = details == null ? null : (Map<?, ?>) details.get(key);
    return below == null && isKnown ? null : new Refinement(below, isKnown);
  }

  /** The values of the buckets asked for, each with what is asked of it. */
  List<Map.Entry<Object, Refinement>> buckets() {
    List<Map.Entry<Object, Refinement>> buckets = new ArrayList<>();
    list("_l").forEach(value -> buckets.add(Map.entry(value, NONE)));
    for (String kind : List.of("_s", "_p")) {
      for (Object entry : list(kind)) {
        List<?> pair = (List<?>) entry;
        buckets.add(
            Map.entry(pair.get(0), new Refinement((Map<?, ?>) pair.get(1), kind.equals("_s"))));
      }
    }
    return buckets;
  }

  private List<?> list(String name) {
    return Objects.requireNonNullElse((List<?>) details.get(name), List.of());
  }
}
