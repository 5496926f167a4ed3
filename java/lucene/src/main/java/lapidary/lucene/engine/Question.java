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

  /**
   * Reads a question about a facet whose shape is {@code own} here. The coordinator's shape holds,
   * since Solr changes some options on the way, but not with more buckets than the own one allows.
   *
   * @throws MalformedQuestionException if it is none, or is about another kind of facet
   */
  public static Question decode(byte[] bytes, Shape own) {
    try {
      WireReader in = new WireReader(bytes);
      Question question = new Question(own.confine(in.ownBytes()), in.ownBytes());
      if (question.asked.length == 0) {
        throw new IllegalArgumentException("it asks nothing");
      }
      return question;
    } catch (IndexOutOfBoundsException | ArithmeticException e) {
      throw new MalformedQuestionException("it is cut short");
    } catch (IllegalArgumentException e) {
      throw new MalformedQuestionException(e.getMessage());
    }
  }

  public byte[] encode() {
    return new WireWriter().bytes(new BytesRef(shape)).bytes(new BytesRef(asked)).finish();
  }
}
