package lapidary.lucene.engine.plan;

import lapidary.lucene.engine.Wire.RecordKind;
import lapidary.lucene.engine.jni.WireReader;
import lapidary.lucene.engine.jni.WireWriter;

/**
 * Something that buckets hold besides their counts. Each subclass writes and reads the bytes of one
 * file in Rust's {@code record}, and has a {@code bind} that names what it is computed from.
 */
public abstract class Recorder<V> {

  private final RecordKind kind;

  Recorder(RecordKind kind) {
    this.kind = kind;
  }

  void writeSettings(WireWriter out) {}

  abstract V read(WireReader in);

  final void write(WireWriter out) {
    writeSettings(out.tag(kind));
  }

  /** Those settings that decide what the record means. A shard works out the others for itself. */
  final void writeOutline(WireWriter out) {
    out.tag(kind);
    if (kind == RecordKind.COUNTS || kind == RecordKind.SUMMARY) {
      writeSettings(out);
    }
  }
}
