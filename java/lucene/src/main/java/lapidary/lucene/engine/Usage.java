package lapidary.lucene.engine;

import java.util.List;

/** The engine's figures at one moment. */
public final class Usage {
  /** In the order of the library's {@code Vectors}. */
  private static final List<String> VECTORS = List.of("none", "AVX2", "NEON", "AVX-512");

  /** Everything that is held: columns, caches and scratch. */
  public final long bytes;

  public final long budgetBytes;

  /** The part of {@link #bytes} that is scratch kept for the next request. */
  public final long spareBytes;

  /** The part of {@link #bytes} that is cached counts. */
  public final long countCacheBytes;

  public final long countCacheHits;
  public final long countCacheMisses;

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

  Usage(long[] figures, Residents residents, long overBudget) {
    this.overBudget = overBudget;
    columns = residents.columns.sum();
    columnLoads = residents.columnLoads.sum();
    columnLoadNanos = residents.columnLoadNanos.sum();
    directReads = residents.directReads.sum();
    evictions = residents.evictions.sum();
    bytes = figures[0];
    budgetBytes = figures[1];
    spareBytes = figures[2];
    countCacheBytes = figures[3];
    countCacheHits = figures[4];
    countCacheMisses = figures[5];
    vectors = VECTORS.get((int) figures[6]);
  }

  /** What can be had without an eviction. */
  long freeBytes() {
    return budgetBytes - bytes + spareBytes + countCacheBytes;
  }
}
