package lapidary.lucene.engine.session;

import java.util.Map;
import lapidary.lucene.engine.Wire.Gauge;
import lapidary.lucene.engine.Wire.Vectors;
import lapidary.lucene.engine.cache.NativeCache;

/** The engine's figures at one moment. */
public final class Usage {
  private static final Map<Vectors, String> VECTORS =
      Map.of(
          Vectors.NONE,
          "none",
          Vectors.AVX2,
          "AVX2",
          Vectors.NEON,
          "NEON",
          Vectors.AVX512,
          "AVX-512");

  /** Everything that is held: columns, caches and scratch. */
  public final long bytes;

  public final long budgetBytes;

  /** The part of {@link #bytes} that is scratch kept for the next request. */
  public final long spareBytes;

  /** The part of {@link #bytes} that is cached counts. */
  public final long countCacheBytes;

  public final long countCacheHits;
  public final long countCacheMisses;

  /** The part of {@link #bytes} that is cached results. */
  public final long resultCacheBytes;

  public final long resultCacheHits;
  public final long resultCacheMisses;

  /** The part of {@link #bytes} that is copies of the host's cached filters. */
  public final long docSetCacheBytes;

  /** The vector instructions that the kernels use. */
  public final String vectors;

  /** Columns that are loaded now: one for each field of each segment. */
  public final long columns;

  public final long columnLoads;
  public final long columnLoadNanos;
  public final long evictions;

  /** How often the values of a facet's documents were read in place of a load. */
  public final long directReads;

  /** How often work had to be done another way for want of memory. */
  public final long overBudget;

  Usage(long[] figures, Engine engine, long overBudget) {
    NativeCache cache = engine.cache;
    resultCacheBytes = engine.results.bytes();
    resultCacheHits = engine.results.hits.sum();
    resultCacheMisses = engine.results.misses.sum();
    docSetCacheBytes = engine.docSets.bytes();
    this.overBudget = overBudget;
    columns = cache.columns.sum();
    columnLoads = cache.columnLoads.sum();
    columnLoadNanos = cache.columnLoadNanos.sum();
    directReads = cache.directReads.sum();
    evictions = cache.evictions.sum();
    bytes = figures[Gauge.BYTES.ordinal()];
    budgetBytes = figures[Gauge.BUDGET_BYTES.ordinal()];
    spareBytes = figures[Gauge.SPARE_BYTES.ordinal()];
    countCacheBytes = figures[Gauge.COUNT_CACHE_BYTES.ordinal()];
    countCacheHits = figures[Gauge.COUNT_CACHE_HITS.ordinal()];
    countCacheMisses = figures[Gauge.COUNT_CACHE_MISSES.ordinal()];
    vectors = VECTORS.get(Vectors.values()[(int) figures[Gauge.VECTORS.ordinal()]]);
  }

  /** What can be had without an eviction. */
  public long freeBytes() {
    return budgetBytes - bytes + spareBytes + countCacheBytes + resultCacheBytes + docSetCacheBytes;
  }
}
