package lapidary.lucene.engine;

/** The engine's native memory at one moment. */
public final class Usage {
  /** Everything that is held: columns, caches and scratch. */
  public final long bytes;

  public final long budgetBytes;

  /** The part of {@link #bytes} that is scratch kept for the next request. */
  public final long spareBytes;

  /** The part of {@link #bytes} that is cached counts. */
  public final long countCacheBytes;

  public final long countCacheHits;
  public final long countCacheMisses;

  /** Whether the kernels use vector instructions. */
  public final boolean vectors;

  Usage(long[] figures) {
    bytes = figures[0];
    budgetBytes = figures[1];
    spareBytes = figures[2];
    countCacheBytes = figures[3];
    countCacheHits = figures[4];
    countCacheMisses = figures[5];
    vectors = figures[6] != 0;
  }
}
