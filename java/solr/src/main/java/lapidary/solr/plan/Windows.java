package lapidary.solr.plan;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Engine;
import lapidary.lucene.engine.Merge;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.Plan;
import lapidary.lucene.engine.Question;
import lapidary.lucene.engine.Sources;
import lapidary.lucene.engine.WindowReader;
import lapidary.solr.host.Plugin;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.IOConsumer;

/**
 * Does work that does not fit in native memory, one window of the index at a time. Each window's
 * values are read anew and dropped again, so the answer is the same, and slow.
 */
final class Windows {
  /** Requests take turns, since each would otherwise take the memory that the other needs. */
  private static final ReentrantLock TURN = new ReentrantLock(true);

  private static final int SMALLEST = 64;

  /** How often a step waits for other requests to give memory back, before it gives up. */
  private static final int WAITS = 100;

  private static final int WAIT_MILLIS = 10;

  private final Counting whole;
  private final BitSetProducer parents;
  private final Step<Sources> loader;
  private final long budgetBytes;
  private int size;

  interface Step<T> {
    T run(Counting part) throws IOException;
  }

  Windows(Counting whole, Facet facet, Step<Sources> loader, OverBudgetException cause)
      throws IOException {
    this.loader = loader;
    Plugin.noteOverBudget(cause);
    this.whole = whole;
    this.parents = facet.parents();
    try (Engine engine = Engine.acquire()) {
      budgetBytes = engine.usage().budgetBytes;
    }
    size = Math.max(SMALLEST, whole.session.windowDocs(facet.indexFields(whole)));
  }

  /** The index is merged as a single shard would be, which takes a round for each level. */
  Bucket answer(Facet facet) throws IOException {
    Merge merge = new Merge(facet.shape(), 1, Integer.MAX_VALUE);
    try {
      while (merge.result() == null) {
        for (Question question : patiently(part -> merge.nextQuestions(part.session)).values()) {
          merge.add(0, reply(question, true));
        }
      }
    } catch (OverBudgetException e) {
      throw facet.tooLarge(e);
    }
    return merge.result();
  }

  /** {@code isAlone} says that the question is not a coordinator's. */
  byte[] reply(Question question, boolean isAlone) throws IOException {
    WindowSum sum =
        new WindowSum(
            question, isAlone, budgetBytes, call -> patiently(part -> call.apply(part.session)));
    forEach(
        part -> {
          Plan plan = new Plan().add(question, loader.run(part));
          try {
            return plan.run(part.session).get(0).reply();
          } catch (IllegalArgumentException e) {
            throw isAlone ? e : CorePlan.blame(question, e);
          }
        },
        sum::add);
    return sum.reply();
  }

  /** Hands each window's result over only once the window's memory is free again. */
  private <T> void forEach(Step<T> step, IOConsumer<T> take) throws IOException {
    if (whole.searcher.getIndexReader().leaves().isEmpty()) {
      take.accept(patiently(step));
    }
    for (LeafReaderContext segment : whole.searcher.getIndexReader().leaves()) {
      BitSet ends = parents == null ? null : parents.getBitSet(segment);
      int docs = segment.reader().maxDoc();
      for (int start = 0, waits = 0; start < docs; ) {
        int windowsLeft = (docs - start - 1) / size + 1;
        int last = start + (docs - start - 1) / windowsLeft;
        int end = (int) Math.min((ends == null ? last : ends.nextSetBit(last)) + 1L, docs);
        T result;
        try (Counting part = whole.within(new WindowReader(segment, start, end))) {
          result = inTurn(step, part);
        } catch (OverBudgetException e) {
          waits = size > SMALLEST ? 0 : pause(waits, e);
          size = Math.max(SMALLEST, Math.min(size, end - start) / 2);
          continue;
        }
        take.accept(result);
        start = end;
      }
    }
  }

  private <T> T patiently(Step<T> step) throws IOException {
    for (int waits = 0; ; ) {
      try {
        return inTurn(step, whole);
      } catch (OverBudgetException e) {
        waits = pause(waits, e);
      }
    }
  }

  /** Waits only briefly for its turn, since the holder may be waiting for a filter of ours. */
  private <T> T inTurn(Step<T> step, Counting part) throws IOException {
    whole.session.check();
    boolean hasTurn = false;
    try {
      hasTurn = TURN.tryLock(2 * WAIT_MILLIS, TimeUnit.MILLISECONDS);
      return step.run(part);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } finally {
      if (hasTurn) {
        TURN.unlock();
      }
    }
  }

  private static int pause(int waits, OverBudgetException cause) {
    if (waits == WAITS) {
      throw cause;
    }
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(WAIT_MILLIS));
    return waits + 1;
  }
}
