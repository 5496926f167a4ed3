package lapidary.solr.compat;

import java.util.List;
import lapidary.lucene.engine.session.Usage;

/** One metric at one moment. */
public final class Metric {
  public final String name;
  public final Number value;
  public final String meaning;
  public final boolean onlyGrows;

  private Metric(String name, Number value, String meaning, boolean onlyGrows) {
    this.name = name;
    this.value = value;
    this.meaning = meaning;
    this.onlyGrows = onlyGrows;
  }

  private static Metric level(String name, long value, String meaning) {
    return new Metric(name, value, meaning, false);
  }

  public static Metric count(String name, long value, String meaning) {
    return new Metric(name, value, meaning, true);
  }

  public static Metric millis(String name, long nanos, String meaning) {
    return new Metric(name, nanos / 1e6, meaning, true);
  }

  public static List<Metric> ofNode(Usage usage) {
    return List.of(
        level("bytes", usage.bytes, "The node's native memory in use"),
        level("budgetBytes", usage.budgetBytes, "The limit of the node's native memory"),
        level("spareBytes", usage.spareBytes, "Scratch that the node keeps for reuse"),
        level("countCacheBytes", usage.countCacheBytes, "The node's cached counts"),
        level("resultCacheBytes", usage.resultCacheBytes, "The node's cached results"),
        level("docSetCacheBytes", usage.docSetCacheBytes, "The node's copies of cached filters"),
        level("columns", usage.columns, "Columns that the node has loaded now"),
        count("columnLoads", usage.columnLoads, "The node's loads of columns"),
        millis("columnLoadMs", usage.columnLoadNanos, "The node's time spent loading columns"),
        count("directReads", usage.directReads, "The node's reads of hits in place of a load"),
        count("evictions", usage.evictions, "What the node has dropped to make room"),
        count("overBudget", usage.overBudget, "The node's detours for want of memory"),
        count("resultCacheHits", usage.resultCacheHits, "Hits in the node's result cache"),
        count("resultCacheMisses", usage.resultCacheMisses, "Misses in the node's result cache"),
        count("countCacheHits", usage.countCacheHits, "Hits in the node's count cache"),
        count("countCacheMisses", usage.countCacheMisses, "Misses in the node's count cache"));
  }
}
