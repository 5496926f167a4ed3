package lapidary.lucene.engine.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.jni.WireReader;
import lapidary.lucene.engine.jni.WireWriter;
import lapidary.lucene.engine.session.Session;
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
  private final int shortList;
  private long proofBytesLeft;

  /** Whether the replies that are awaited serve a proof. */
  private boolean isProving;

  private boolean mayProve = true;
  private long replyBytes;

  /** Null for a shard that is left out. */
  private final List<List<byte[]>> replies = new ArrayList<>();

  private Bucket result;
  private BytesRef encodedResult;
  private int rounds;
  private long nanos;

  /**
   * @param exactValues percentiles are exact while no shard's bucket has more values
   * @param shortList a shard sends a list of up to so many values whole
   * @param proofBytes what replies may take that only prove a {@linkplain Exactness#BOUNDED
   *     bounded} level or make a sample exact. Negative for no limit.
   */
  public Merge(Shape shape, int shards, int exactValues, int shortList, long proofBytes) {
    this.shape = shape;
    this.encodedShape = shape.encode();
    this.exactValues = exactValues;
    this.shortList = shortList;
    this.proofBytesLeft = proofBytes;
    while (replies.size() < shards) {
      replies.add(new ArrayList<>());
    }
  }

  public void add(int shard, byte[] reply) {
    if (replies.get(shard) != null) {
      replies.get(shard).add(reply);
      replyBytes += reply.length;
      if (isProving) {
        proofBytesLeft = Math.max(0, proofBytesLeft - reply.length);
      }
    }
  }

  /** Forgets all that a shard has said, so that the result is right for the others. */
  public void leaveOut(int shard) {
    replies.set(shard, null);
    result = null;
  }

  /** Forgets all that a shard has said, and asks it anew. */
  public void restart(int shard) {
    if (replies.get(shard) != null) {
      replies.get(shard).clear();
      result = null;
    }
  }

  /** Whether the last questions were for a proof that may be given up. */
  public boolean isProving() {
    return isProving;
  }

  /** From now on it asks only for what makes the counts of the winners complete. */
  public void giveUpProof() {
    mayProve = false;
  }

  public boolean hasGivenUpProof() {
    return !mayProve;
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
    byte[] step =
        session.withRoom(
            () -> Native.merge(session.scope, encodedShape, all, exactValues, shortList, mayProve));
    WireReader in = new WireReader(step);
    isProving = false;
    if (in.flag()) {
      finishWith(new BytesRef(step, 1, step.length - 1));
    } else if (++rounds > MOST_ROUNDS) {
      throw new IllegalStateException("The shards' replies to a facet do not settle. Try again.");
    } else {
      long leastBytes = in.number() - 1;
      Map<Integer, byte[]> asked = new TreeMap<>();
      for (int shard : shards) {
        BytesRef question = in.optionalBytes();
        if (question != null) {
          asked.put(shard, BytesRef.deepCopyOf(question).bytes);
        }
      }
      isProving = leastBytes >= 0 && proofBytesLeft >= 0;
      if (isProving && leastBytes >= proofBytesLeft) {
        giveUpProof();
        rounds--;
        return nextQuestions(session);
      }
      long share = isProving ? proofBytesLeft / asked.size() : -1;
      asked.forEach(
          (shard, bytes) ->
              questions.put(shard, Question.ofMerge(shape, encodedShape, bytes, share)));
    }
    nanos += System.nanoTime() - start;
    return questions;
  }

  /** Takes the {@link #encodedResult} of an equal merge. */
  public void finishWith(BytesRef encoded) {
    encodedResult = encoded;
    result = Bucket.decode(new WireReader(encoded), shape);
  }

  public BytesRef encodedResult() {
    return encodedResult;
  }

  /** Equal for merges that make the same of the same replies. */
  public List<Object> settings() {
    return List.of(new BytesRef(encodedShape), exactValues, shortList, proofBytesLeft);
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
    return replyBytes;
  }

  /** The time spent merging, without the shards'. */
  public long nanos() {
    return nanos;
  }
}
