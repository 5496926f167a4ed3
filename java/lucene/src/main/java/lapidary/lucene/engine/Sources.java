package lapidary.lucene.engine;

/** What a facet is counted on. */
public final class Sources {
  private final Tally tally;
  private final Cutter cutter;

  public Sources(Tally tally, Cutter cutter) {
    this.tally = tally;
    this.cutter = cutter;
  }

  byte[] encode() {
    WireWriter out = new WireWriter();
    tally.write(out);
    cutter.write(out);
    return out.finish();
  }
}
