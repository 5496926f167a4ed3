package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.Wire.RecordKind;
import lapidary.lucene.engine.jni.WireReader;

/**
 * A number that ascends with a bucket's first document. It cannot be merged from shards or windows.
 */
public final class FirstDocumentRecorder extends Recorder<Long> {
  public FirstDocumentRecorder() {
    super(RecordKind.FIRST_DOCUMENT);
  }

  public void bind(Sources sources) {
    sources.bind(this, out -> {});
  }

  @Override
  Long read(WireReader in) {
    return in.number();
  }
}
