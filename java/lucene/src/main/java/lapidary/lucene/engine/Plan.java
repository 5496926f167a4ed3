package lapidary.lucene.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.lucene.util.BytesRef;

/** Facets that are answered in one native call, where they share doc sets and threads. */
public final class Plan implements KeyFilter {
  private final List<Question> questions = new ArrayList<>();
  private final List<Sources> sources = new ArrayList<>();

  public Plan add(Question question, Sources inputs) {
    questions.add(question);
    sources.add(inputs);
    return this;
  }

  public int size() {
    return questions.size();
  }

  /** Like {@link #run}, while this thread does other work. Returns what waits for the outcomes. */
  public Supplier<List<Outcome>> start(Session session) {
    return session.beside(() -> run(session));
  }

  /** Returns an outcome for each facet, in their order. */
  public List<Outcome> run(Session session) {
    List<Outcome> outcomes = session.withRoom(() -> call(session));
    for (int facet = 0; facet < outcomes.size(); facet++) {
      if (outcomes.get(facet).isOverBudget()) {
        Plan alone = new Plan().add(questions.get(facet), sources.get(facet));
        try {
          outcomes.set(facet, session.withRoom(() -> alone.call(session).get(0).requireRoom()));
        } catch (OverBudgetException stillShort) {
          continue;
        }
      }
    }
    return outcomes;
  }

  private List<Outcome> call(Session session) {
    WireWriter out = write(session.reader instanceof WindowReader);
    return Outcome.readAll(
        Native.answer(session.scope, out.finish(), out.objects(), this), questions);
  }

  WireWriter write(boolean isWindow) {
    WireWriter out = new WireWriter().number(questions.size());
    for (int facet = 0; facet < questions.size(); facet++) {
      Question question = questions.get(facet);
      Sources inputs = sources.get(facet);
      out.bytes(new BytesRef(question.shape)).nested(part -> inputs.write(part, question.about));
      out.number((isWindow ? Question.Asker.WINDOW : question.asker).ordinal());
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
