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

  /** False where a shard works the settings out for itself, and need not agree on them. */
  boolean hasSharedSettings() {
    return true;
  }

  /** What a coordinator and a shard compare, to see that they mean the same record. */
  final void writeOutline(WireWriter out) {
    out.tag(kind);
    if (hasSharedSettings()) {
      writeSettings(out);
    }
  }
}
