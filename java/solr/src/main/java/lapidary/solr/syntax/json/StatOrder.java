package lapidary.solr.syntax.json;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The order in which Solr lists the statistics of a terms facet. It follows from when Solr computes
 * each: while it counts, while it sorts, or afterwards out of a hash map.
 */
final class StatOrder {
  /** Those that Solr counts together with the buckets. */
  final Set<String> swept = new LinkedHashSet<>();

  final List<String> inBuckets = new ArrayList<>();
  final List<String> inMissing;

  /** Those that Solr computes for all buckets, while it counts them. */
  final List<String> early;

  StatOrder(Map<String, Stat> stats, TermsSettings settings, FacetTraits found) {
    List<String> declared = new ArrayList<>(stats.keySet());
    if (settings.isStreamed) {
      early = declared;
      inBuckets.addAll(declared);
      inMissing = declared;
      return;
    }
    early =
        settings.isSinglePass
            ? declared
            : settings.sort.isByStat() ? List.of(settings.sort.by) : List.of();
    early.stream()
        .filter(key -> !settings.isHashed && stats.get(key).canSweep())
        .forEach(swept::add);
    inBuckets.addAll(swept);
    early.stream().filter(key -> !swept.contains(key)).forEach(inBuckets::add);
    Map<String, Stat> deferred = new HashMap<>();
    deferred.putAll(stats);
    deferred.keySet().removeAll(early);
    inBuckets.addAll(deferred.keySet());
    inMissing = early.isEmpty() ? inBuckets : declared;

    // Sweeping shifts the other statistics over the swept ones in a list that Solr then uses again.
    boolean shifted =
        settings.isSinglePass
            && swept.size() < declared.size()
            && declared.subList(0, declared.size() - swept.size()).stream()
                .anyMatch(swept::contains);
    found.fallBackForSolrQuirk(
        shifted && settings.missing,
        "missing with limit:-1 and relatedness before another function");
  }
}
