package lapidary.lucene.engine.values;

import java.io.IOException;
import java.util.List;
import java.util.function.LongFunction;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.plan.Outcome;
import lapidary.lucene.engine.plan.Question;

/**
 * The sum of the windows' replies so far. It has an entry for every value, so it waits on the heap,
 * and divides by the hash of the keys whenever it grows too large to pass through native memory.
 * The merger cannot do that: it takes all its shards' lists at once.
 */
final class WindowSum {
  /** Adding holds both inputs and two growing copies of the output, beside other requests. */
  private static final int SHARES_PER_BUDGET = 16;

  private static final long LARGEST_SHARE = 16 << 20;

  private final Question question;
  private final boolean isAlone;
  private final long largest;
  private final Windows.Host host;
  private final Share all = new Share(0, 0);

  WindowSum(Question question, boolean isAlone, long budgetBytes, Windows.Host host) {
    this.question = question;
    this.isAlone = isAlone;
    this.largest = Math.min(budgetBytes / SHARES_PER_BUDGET, LARGEST_SHARE);
    this.host = host;
  }

  void add(byte[] reply) throws IOException {
    all.add(reply);
  }

  /** The whole index's reply, once all windows are added. */
  Outcome reply() throws IOException {
    return all.winners();
  }

  private byte[] call(LongFunction<byte[]> inScope) throws IOException {
    return host.call(session -> session.withRoom(() -> inScope.apply(session.scope)));
  }

  private final class Share {
    private final long mask;
    private final long hash;

    /** Null before the first reply, and once there are halves. */
    private byte[] total;

    private List<Share> halves;

    Share(long mask, long hash) {
      this.mask = mask;
      this.hash = hash;
    }

    void add(byte[] reply) throws IOException {
      if (halves == null && (total == null ? 0L : total.length) + reply.length > largest) {
        divide(total == null || reply.length > total.length ? reply : total);
      }
      if (halves != null) {
        for (Share half : halves) {
          half.add(half.of(reply));
        }
      } else if (total == null) {
        total = reply;
      } else {
        total = call(scope -> Native.addWindows(scope, question.shape, total, reply, false));
      }
    }

    /** Statistics go into both halves, so dividing is no use where they are the bulk. */
    private void divide(byte[] sample) throws IOException {
      long bit = mask + 1;
      List<Share> parts = List.of(new Share(mask | bit, hash), new Share(mask | bit, hash | bit));
      for (Share part : parts) {
        if (part.of(sample).length > 0.8 * sample.length) {
          return;
        }
        part.total = total == null ? null : part.of(total);
      }
      halves = parts;
      total = null;
    }

    private byte[] of(byte[] reply) throws IOException {
      return call(scope -> Native.shareWindows(scope, question.shape, reply, mask, hash));
    }

    Outcome winners() throws IOException {
      byte[] candidates = halves == null ? total : winnersOfHalves();
      byte[] outcome =
          call(
              scope ->
                  Native.narrowWindows(
                      scope, question.shape, question.asked, candidates, this != all, isAlone));
      return Outcome.readAll(outcome, List.of(question)).get(0);
    }

    private byte[] winnersOfHalves() throws IOException {
      byte[] first = halves.get(0).winners().reply();
      byte[] second = halves.get(1).winners().reply();
      return call(scope -> Native.addWindows(scope, question.shape, first, second, true));
    }
  }
}
