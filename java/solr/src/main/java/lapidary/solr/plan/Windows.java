package lapidary.solr.plan;

import java.io.IOException;
import java.util.function.Function;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.BusyException;
import lapidary.lucene.engine.Engine;
import lapidary.lucene.engine.Merge;
import lapidary.lucene.engine.Outcome;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.Plan;
import lapidary.lucene.engine.Question;
import lapidary.lucene.engine.Session;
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
  private static final int SMALLEST = 64;

  private final Counting whole;
  private final BitSetProducer parents;
  private final Counting.Step<Sources> loader;
  private final long budgetBytes;
  private int size;

  Windows(Counting whole, Facet facet, Counting.Step<Sources> loader, OverBudgetException cause)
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
    Merge merge = new Merge(facet.shape(), 1, Integer.MAX_VALUE, 0, -1);
    try {
      while (merge.result() == null) {
        for (Question question :
            whole.patiently(part -> merge.nextQuestions(part.session)).values()) {
          merge.add(0, reply(question, true).reply());
        }
      }
    } catch (OverBudgetException e) {
      throw facet.tooLarge(e);
    }
    return merge.result();
  }

  /** {@code isAlone} says that the question is not a coordinator's. */
  Outcome reply(Question question, boolean isAlone) throws IOException {
    WindowSum sum =
        new WindowSum(
            question,
            isAlone,
            budgetBytes,
            new WindowSum.Caller() {
              @Override
              public <T> T call(Function<Session, T> call) throws IOException {
                return whole.patiently(part -> call.apply(part.session));
              }
            });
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
  private <T> void forEach(Counting.Step<T> step, IOConsumer<T> take) throws IOException {
    if (whole.searcher.getIndexReader().leaves().isEmpty()) {
      take.accept(whole.patiently(step));
    }
    for (LeafReaderContext segment : whole.searcher.getIndexReader().leaves()) {
      BitSet ends = parents == null ? null : parents.getBitSet(segment);
      int docs = segment.reader().maxDoc();
      for (int start = 0; start < docs; ) {
        int windowsLeft = (docs - start - 1) / size + 1;
        int last = start + (docs - start - 1) / windowsLeft;
        int end = (int) Math.min((ends == null ? last : ends.nextSetBit(last)) + 1L, docs);
        T result;
        try {
          result = inWindow(new WindowReader(segment, start, end), step);
        } catch (OverBudgetException e) {
          if (size == SMALLEST || e instanceof BusyException) {
            throw e;
          }
          size = Math.max(SMALLEST, Math.min(size, end - start) / 2);
          continue;
        }
        take.accept(result);
        start = end;
      }
    }
  }

  private <T> T inWindow(WindowReader window, Counting.Step<T> step) throws IOException {
    return whole.patiently(
        all -> {
          try (Counting part = all.within(window)) {
            return step.run(part);
          }
        });
  }
}
