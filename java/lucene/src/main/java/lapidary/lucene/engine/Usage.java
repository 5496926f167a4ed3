package lapidary.lucene.engine;

/** The engine's native memory at one moment. */
public final class Usage {
  /** Everything that is held: columns, caches and scratch. */
  public final long bytes;

  public final long budgetBytes;

  /** The part of {@link #bytes} that is scratch kept for the next request. */
  public final long spareBytes;

  /** Whether the kernels use vector instructions. */
  public final boolean vectors;

  Usage(long[] figures) {
    bytes = figures[0];
    budgetBytes = figures[1];
    spareBytes = figures[2];
    vectors = figures[3] != 0;
  }
}
