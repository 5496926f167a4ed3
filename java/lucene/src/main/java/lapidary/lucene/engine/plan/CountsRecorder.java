package lapidary.lucene.engine.plan;

import java.util.Arrays;
import lapidary.lucene.engine.Wire.RecordKind;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.jni.WireReader;
import lapidary.lucene.engine.jni.WireWriter;

/** How many of a bucket's units match a query, or lie in each of some ranges. */
public final class CountsRecorder extends Recorder<long[]> {
  private final int counts;

  public CountsRecorder(int counts) {
    super(RecordKind.COUNTS);
    this.counts = counts;
  }

  public void bind(Sources sources, Docs matches) {
    sources.bind(this, out -> out.flag(false).object(matches));
  }

  /** Takes a cutter by ranges. */
  public void bind(Sources sources, Cutter ranges) {
    sources.bind(this, ranges::write);
  }

  @Override
  void writeSettings(WireWriter out) {
    out.number(counts);
  }

  @Override
  long[] read(WireReader in) {
    long[] found = new long[counts];
    Arrays.setAll(found, index -> in.number());
    return found;
  }
}
