package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.Wire.Keyless;
import lapidary.lucene.engine.docs.Blocks;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.jni.WireWriter;

/**
 * One thing to count for each value: some documents, the blocks that they lie in, or their keys.
 */
public final class Tally {

  public final Docs docs;

  /** Null unless blocks are counted. */
  public final Blocks blocks;

  final Caching caching;

  /** Both are null unless keys are counted. */
  private FieldView key;

  private Keyless keyless;

  private Docs elevated;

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

  /**
   * The key must be single-valued. Each of the {@code elevated} documents, which may be null,
   * counts for itself and in place of its key, as under a collapse.
   */
  public static Tally ofKeys(Docs docs, FieldView key, Keyless keyless, Docs elevated) {
    Tally tally = new Tally(docs, null, Caching.NEVER);
    tally.key = key;
    tally.keyless = keyless;
    tally.elevated = elevated;
    return tally;
  }

  public boolean countsKeys() {
    return key != null;
  }

  void write(WireWriter out) {
    if (key == null) {
      out.object(docs).object(blocks);
    } else {
      out.object(docs).object(key).tag(keyless).object(elevated);
    }
  }
}
