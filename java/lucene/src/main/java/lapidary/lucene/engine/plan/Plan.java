package lapidary.lucene.engine.plan;

import java.util.ArrayList;
import java.util.List;
import lapidary.lucene.engine.jni.KeyFilter;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.jni.WireWriter;
import lapidary.lucene.engine.session.Engine;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.util.BytesRef;

/** Facets that are answered in one native call, where they share doc sets and threads. */
public final class Plan implements KeyFilter {
  /**
   * A facet that can fall back evicts nothing for an allocation above the budget divided by this.
   */
  private static final int FALLBACK_BUDGET_DIVISOR = 16;

  private final List<Boolean> fallbacks = new ArrayList<>();
  private final List<Question> questions = new ArrayList<>();
  private final List<Sources> sources = new ArrayList<>();

  public Plan add(Question question, Sources inputs) {
    return add(question, inputs, false);
  }

  /** {@code hasFallback} says that the host has another way to the same answer. */
  public Plan add(Question question, Sources inputs, boolean hasFallback) {
    fallbacks.add(hasFallback);
    questions.add(question);
    sources.add(inputs);
    return this;
  }

  /** Counts a plan of one facet, and returns the bucket of all its documents. */
  public static Bucket answer(Session session, Shape shape, Sources sources) {
    return new Plan().add(Question.whole(shape), sources).run(session).get(0).root();
  }

  public int size() {
    return questions.size();
  }

  /** Returns an outcome for each facet, in their order. */
  public List<Outcome> run(Session session) {
    List<Outcome> outcomes = session.withRoom(() -> call(session, false));
    for (int facet = 0; facet < outcomes.size(); facet++) {
      if (outcomes.get(facet).isOverBudget()) {
        outcomes.set(facet, runAlone(session, facet));
      }
    }
    return outcomes;
  }

  /** Works out the size of each list before it is written, and evicts only for one that can fit. */
  private Outcome runAlone(Session session, int facet) {
    Plan alone = new Plan().add(questions.get(facet), sources.get(facet));
    long mostBytes =
        session.engine.budgetBytes / (fallbacks.get(facet) ? FALLBACK_BUDGET_DIVISOR : 1);
    for (int victims = 1; ; victims = Math.min(2 * victims, Engine.MOST_VICTIMS)) {
      Outcome outcome = session.withRoom(() -> alone.call(session, true)).get(0);
      if (!outcome.isOverBudget()
          || outcome.neededBytes > mostBytes
          || !session.engine.evict(victims)) {
        return outcome;
      }
    }
  }

  private List<Outcome> call(Session session, boolean isFrugal) {
    WireWriter out = write(isFrugal);
    return Outcome.readAll(
        Native.answer(session.scope, out.finish(), out.objects(), this), questions);
  }

  WireWriter write(boolean isFrugal) {
    WireWriter out = new WireWriter().flag(isFrugal).number(questions.size());
    for (int facet = 0; facet < questions.size(); facet++) {
      Question question = questions.get(facet);
      Sources inputs = sources.get(facet);
      out.bytes(new BytesRef(question.shape)).nested(part -> inputs.write(part, question.about));
      out.tag(question.asker);
      if (question.asked != null) {
        out.bytes(new BytesRef(question.asked));
      }
    }
    return out;
  }

  @Override
  public void judge(int facet, int node, byte[] keys, int[] ends, byte[] verdicts) {
    questions.get(facet).about.judge(node, keys, ends, verdicts);
  }
}
