package lapidary.lucene.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.lucene.util.BytesRef;

/**
 * One facet being merged from shards, in rounds of questions and replies. It holds only bytes on
 * the heap, so it needs no closing.
 */
public final class Merge {
  /** Every round settles something, so only shards that contradict themselves get this far. */
  private static final int MOST_ROUNDS = 1000;

  /** The replies are held on the heap, and copied once more for each round. */
  private static final int HEAP_SHARES = 8;

  private final Shape shape;
  private final byte[] encodedShape;
  private final int exactValues;

  /** Null for a shard that is left out. */
  private final List<List<byte[]>> replies = new ArrayList<>();

  private Bucket result;
  private int rounds;
  private long nanos;

  /** Percentiles are exact while no shard's bucket has more than {@code exactValues} values. */
  public Merge(Shape shape, int shards, int exactValues) {
    this.shape = shape;
    this.encodedShape = shape.encode();
    this.exactValues = exactValues;
    while (replies.size() < shards) {
      replies.add(new ArrayList<>());
    }
  }

  public void add(int shard, byte[] reply) {
    if (replies.get(shard) != null) {
      replies.get(shard).add(reply);
    }
  }

  /** Forgets all that a shard has said, so that the result is right for the others. */
  public void leaveOut(int shard) {
    replies.set(shard, null);
    result = null;
  }

  /**
   * Returns the next question for each shard that has one. With none, the {@link #result} is ready.
   */
  public Map<Integer, Question> nextQuestions(Session session) {
    Map<Integer, Question> questions = new TreeMap<>();
    if (result != null) {
      return questions;
    }
    long start = System.nanoTime();
    List<Integer> shards =
        IntStream.range(0, replies.size())
            .filter(shard -> replies.get(shard) != null)
            .boxed()
            .collect(Collectors.toList());
    WireWriter out = new WireWriter();
    byte[] all =
        out.list(
                shards,
                shard -> out.list(replies.get(shard), reply -> out.bytes(new BytesRef(reply))))
            .finish();
    WireReader in =
        new WireReader(
            session.withRoom(() -> Native.merge(session.scope, encodedShape, all, exactValues)));
    if (in.flag()) {
      result = Bucket.decode(in, shape);
    } else if (++rounds > MOST_ROUNDS) {
      throw new IllegalStateException("The shards' replies to a facet do not settle. Try again.");
    } else {
      for (int shard : shards) {
        BytesRef question = in.optionalBytes();
        if (question != null) {
          questions.put(
              shard,
              new Question(
                  shape, encodedShape, Question.Asker.MERGER, BytesRef.deepCopyOf(question).bytes));
        }
      }
    }
    nanos += System.nanoTime() - start;
    return questions;
  }

  /** Throws an {@link OverBudgetException} if the replies leave the heap no room for a round. */
  public void requireHeap() {
    if (result == null && replyBytes() > Runtime.getRuntime().maxMemory() / HEAP_SHARES) {
      throw new OverBudgetException(
          "The shards' replies to a facet take "
              + replyBytes()
              + " bytes of the heap; raise its size, ask for fewer buckets or turn facet.exact"
              + " off");
    }
  }

  /** Null while there are questions left. */
  public Bucket result() {
    return result;
  }

  public int rounds() {
    return rounds;
  }

  public long replyBytes() {
    return replies.stream()
        .filter(Objects::nonNull)
        .flatMap(List::stream)
        .mapToLong(reply -> reply.length)
        .sum();
  }

  /** The time spent merging, without the shards'. */
  public long nanos() {
    return nanos;
  }
}
