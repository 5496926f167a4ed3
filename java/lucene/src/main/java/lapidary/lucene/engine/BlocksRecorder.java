package lapidary.lucene.engine;

/** The number of blocks that a bucket's documents lie in. */
public final class BlocksRecorder extends Recorder<Long> {
  public BlocksRecorder() {
    super(Kind.BLOCKS);
  }

  public Order order(boolean descending) {
    return Order.by(this, 0, descending);
  }

  public void bind(Sources sources, Blocks blocks) {
    sources.bind(this, out -> out.object(blocks));
  }

  @Override
  Long read(WireReader in) {
    return in.number();
  }
}
