package lapidary.lucene.engine;

import lapidary.lucene.engine.Wire.RecordKind;

/** The number of blocks that a bucket's documents lie in. */
public final class BlocksRecorder extends Recorder<Long> {
  public BlocksRecorder() {
    super(RecordKind.BLOCKS);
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
