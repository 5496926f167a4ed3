package lapidary.lucene.engine;

/**
 * Something that buckets hold besides their counts. Each subclass writes and reads the bytes of one
 * file in Rust's {@code record}, and has a {@code bind} that names what it is computed from.
 */
public abstract class Recorder<V> {
  /** In the order of Rust's {@code KINDS}. */
  enum Kind {
    COUNTS,
    SUMMARY,
    BLOCKS,
    RELATEDNESS,
    CENSUS,
    DISTINCT,
    EXTREMES
  }

  private final Kind kind;

  Recorder(Kind kind) {
    this.kind = kind;
  }

  void writeSettings(WireWriter out) {}

  abstract V read(WireReader in);

  final void write(WireWriter out) {
    writeSettings(out.number(kind.ordinal()));
  }

  /** Those settings that decide what the record means. A shard works out the others for itself. */
  final void writeOutline(WireWriter out) {
    out.number(kind.ordinal());
    if (kind == Kind.COUNTS || kind == Kind.SUMMARY) {
      writeSettings(out);
    }
  }
}
