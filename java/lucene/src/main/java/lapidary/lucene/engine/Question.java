package lapidary.lucene.engine;

import org.apache.lucene.util.BytesRef;

/** What a {@link Merge} asks of one shard, with the shape that it is about. */
public final class Question {
  final byte[] shape;
  final byte[] asked;

  Question(byte[] shape, byte[] asked) {
    this.shape = shape;
    this.asked = asked;
  }

  /** Throws an {@link IllegalArgumentException} for bytes that are cut short. */
  public static Question decode(byte[] bytes) {
    WireReader in = new WireReader(bytes);
    return new Question(in.ownBytes(), in.ownBytes());
  }

  public byte[] encode() {
    return new WireWriter().bytes(new BytesRef(shape)).bytes(new BytesRef(asked)).finish();
  }
}
