package lapidary.lucene.engine.plan;

import java.util.ArrayList;
import java.util.List;
import lapidary.lucene.engine.MalformedQuestionException;
import lapidary.lucene.engine.Wire.Asker;
import lapidary.lucene.engine.jni.WireReader;
import lapidary.lucene.engine.jni.WireWriter;
import org.apache.lucene.util.BytesRef;

/** What one index is asked about a facet, with the shape that it is about. */
public final class Question {

  public final Shape about;

  /** The same, encoded. */
  public final byte[] shape;

  final Asker asker;
  public final byte[] asked;

  /** Negative unless it serves a proof, which is given up rather than get a longer reply. */
  public final long mostReplyBytes;

  private Question(Shape about, byte[] shape, Asker asker, byte[] asked, long mostReplyBytes) {
    this.mostReplyBytes = mostReplyBytes;
    this.about = about;
    this.shape = shape;
    this.asker = asker;
    this.asked = asked;
  }

  /** Asks for the finished facet. */
  public static Question whole(Shape shape) {
    return new Question(shape, shape.encode(), Asker.HOST, null, -1);
  }

  /** Asks for some of the finished facet's buckets. */
  public static Question part(Shape shape, Ask root) {
    WireWriter out = new WireWriter();
    out.list(shape.nodes, node -> Ask.writeListing(out, node));
    // Listed buckets have their records, whose percentiles need no sketch.
    root.write(out.flag(true).number(0).flag(false).number(0));
    return new Question(shape, shape.encode(), Asker.REFINEMENT, out.finish(), -1);
  }

  static Question ofMerge(Shape shape, byte[] encodedShape, byte[] asked, long mostReplyBytes) {
    return new Question(shape, encodedShape, Asker.MERGER, asked, mostReplyBytes);
  }

  /**
   * Reads a {@link Merge}'s question about a facet whose shape is {@code own} here, and gives that
   * the coordinator's levels.
   *
   * @throws MalformedQuestionException if it is none, or is about another kind of facet
   * @throws FallbackException if this core leaves out other values
   */
  public static Question decode(byte[] bytes, Shape own) {
    try {
      WireReader in = new WireReader(bytes);
      byte[] asked = in.ownBytes();
      long mostReplyBytes = in.number();
      Outline.adopt(in, own);
      Question question = ofMerge(own, own.encode(), asked, mostReplyBytes);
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

  /** For a question of a {@link Merge}. */
  public byte[] encode() {
    WireWriter out = new WireWriter().bytes(new BytesRef(asked)).number(mostReplyBytes);
    Outline.write(out, about, mostReplyBytes);
    return out.finish();
  }

  /** Asks one window of the index for all that a reply to this merger's question is made of. */
  public Question ofWindow() {
    return new Question(about, shape, Asker.WINDOW, asked, mostReplyBytes);
  }

  /**
   * Equal for questions that get the same reply from the same sources. Null if that cannot be told.
   */
  public List<Object> identity() {
    List<Object> parts =
        new ArrayList<>(
            List.of(new BytesRef(shape), asker, asked == null ? "" : new BytesRef(asked)));
    about.levels().keySet().stream()
        .filter(level -> level.filter != null)
        .forEach(level -> parts.add(level.filterSettings));
    return parts.contains(null) ? null : parts;
  }

  public boolean isWhole() {
    return asker == Asker.HOST;
  }

  /** Whether the reply goes to a {@link Merge}. */
  public boolean isMergers() {
    return asker == Asker.MERGER || asker == Asker.WINDOW;
  }
}
