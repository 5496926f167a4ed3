package lapidary.lucene.engine;

/** What a facet is counted on. */
public final class Sources {
  private final Docs docs;
  private final Blocks blocks;
  private final Cutter cutter;

  /** With {@code blocks} the documents' parents are counted, and with null they themselves. */
  public Sources(Docs docs, Blocks blocks, Cutter cutter) {
    this.docs = docs;
    this.blocks = blocks;
    this.cutter = cutter;
  }

  byte[] encode() {
    WireWriter out =
        new WireWriter().number(docs.handle).number(blocks == null ? 0 : blocks.handle);
    cutter.write(out);
    return out.finish();
  }
}
