package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.Wire.RecordKind;
import lapidary.lucene.engine.docs.Blocks;
import lapidary.lucene.engine.jni.WireReader;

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
