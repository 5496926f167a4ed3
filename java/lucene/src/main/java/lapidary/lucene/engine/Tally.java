package lapidary.lucene.engine;

/** One thing to count for each value: some documents, or the blocks that they lie in. */
public final class Tally {
  /** In the order of Rust's {@code Caching}. */
  public enum Caching {
    NEVER,
    WHEN_REPEATED,
    /** For a background, which is known to come again. */
    ALWAYS
  }

  public final Docs docs;

  /** Null where documents are counted. */
  public final Blocks blocks;

  final Caching caching;

  private Tally(Docs docs, Blocks blocks, Caching caching) {
    this.docs = docs;
    this.blocks = blocks;
    this.caching = caching;
  }

  public static Tally ofDocuments(Docs docs, Caching caching) {
    return new Tally(docs, null, caching);
  }

  public static Tally ofBlocks(Docs docs, Blocks blocks) {
    return new Tally(docs, blocks, Caching.NEVER);
  }
}
