package lapidary.lucene.engine.values;

import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import lapidary.lucene.engine.BusyException;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.plan.Merge;
import lapidary.lucene.engine.plan.Outcome;
import lapidary.lucene.engine.plan.Question;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.util.BitSet;

/**
 * Counts a facet that does not fit in native memory, one window of the index at a time. Each
 * window's hits are read and dropped again, so the answer is the same, and slow.
 */
public final class Windows {
  private static final int SMALLEST = 64;
  private static final int LARGEST = 1 << 21;

  /** For a window's doc sets, and the lists that are made of them. */
  private static final int BYTES_PER_DOC = 4;

  /** Below this size a segment's keys weigh far more for each document than a window's would. */
  private static final int SMALL_SEGMENT_DOCS = 1 << 14;

  /** Runs the steps of one facet, each once there is memory for it. None leaves any in use. */
  public interface Host {
    <T> T call(Function<Session, T> step) throws IOException;

    /** Counts the facet's documents within the window. */
    Outcome count(WindowReader window, Question question, Demand demand) throws IOException;
  }

  private final IndexReader reader;
  private final long budgetBytes;
  private final BitSetProducer parents;
  private final Demand demand;
  private final Host host;
  private int size;

  /**
   * No window splits a block of the {@code parents}, which may be null. The reader must have a
   * segment.
   */
  public Windows(
      Session session, List<IndexField> fields, BitSetProducer parents, Demand demand, Host host)
      throws IOException {
    this.reader = session.reader;
    this.budgetBytes = session.engine.budgetBytes;
    this.parents = parents;
    this.demand = demand.forWindows();
    this.host = host;
    double bytesPerDoc = BYTES_PER_DOC;
    for (IndexField field : fields) {
      double most = 0;
      for (LeafReaderContext leaf : reader.leaves()) {
        FieldSize own = FieldSize.of(leaf.reader(), field);
        most = Math.max(most, own.loadingBytes() / Math.max(own.docs, SMALL_SEGMENT_DOCS));
      }
      bytesPerDoc += most;
    }
    double room = Math.max(session.engine.usage().freeBytes(), budgetBytes / 2.0);
    size = (int) Math.max(SMALLEST, Math.min(LARGEST, room / bytesPerDoc));
  }

  /**
   * For the host's own question the index is merged as a single shard, in a round for each level.
   */
  public Outcome answer(Question question) throws IOException {
    if (question.isMergers()) {
      return reply(question, false);
    }
    Merge merge = new Merge(question.about, 1, Integer.MAX_VALUE, 0, -1);
    Outcome last = null;
    for (Question next; (next = host.call(merge::nextQuestions).get(0)) != null; ) {
      last = reply(next, true);
      merge.add(0, last.reply());
    }
    return last.mergedInto(merge.result());
  }

  /** {@code isAlone} says that no other shard adds to the counts. */
  private Outcome reply(Question question, boolean isAlone) throws IOException {
    WindowSum sum = new WindowSum(question, isAlone, budgetBytes, host);
    for (LeafReaderContext segment : reader.leaves()) {
      BitSet ends = parents == null ? null : parents.getBitSet(segment);
      int docs = segment.reader().maxDoc();
      for (int start = 0; start < docs; ) {
        int windowsLeft = (docs - start - 1) / size + 1;
        int last = start + (docs - start - 1) / windowsLeft;
        int end = (int) Math.min((ends == null ? last : ends.nextSetBit(last)) + 1L, docs);
        byte[] reply;
        try {
          reply =
              host.count(new WindowReader(segment, start, end), question.ofWindow(), demand)
                  .reply();
        } catch (OverBudgetException e) {
          if (size == SMALLEST || e instanceof BusyException) {
            throw e;
          }
          size = Math.max(SMALLEST, Math.min(size, end - start) / 2);
          continue;
        }
        sum.add(reply);
        start = end;
      }
    }
    return sum.reply();
  }
}
