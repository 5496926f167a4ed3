package lapidary.lucene.engine;

/** What a facet is counted on. */
public final class Sources {
  private final Docs docs;
  private final Blocks blocks;
  private final FieldView view;

  /** With {@code blocks} the documents' parents are counted, and with null they themselves. */
  public Sources(Docs docs, Blocks blocks, FieldView view) {
    this.docs = docs;
    this.blocks = blocks;
    this.view = view;
  }

  byte[] encode() {
    return new WireWriter()
        .number(docs.handle)
        .number(blocks == null ? 0 : blocks.handle)
        .number(view.handle)
        .finish();
  }
}
