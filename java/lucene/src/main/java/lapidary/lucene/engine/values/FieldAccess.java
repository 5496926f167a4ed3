package lapidary.lucene.engine.values;

import java.io.IOException;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import lapidary.lucene.engine.FallbackException;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.OversizeException;
import lapidary.lucene.engine.StoppedException;
import lapidary.lucene.engine.cache.NativeCache;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.util.IOSupplier;

/** Gathers what a {@link Strategy} is chosen by, and carries it out. */
final class FieldAccess {
  private final Session session;
  private final IndexField field;
  private final Form form;
  private final Demand demand;
  private final NativeCache cache;
  private final LoadHistory history;
  private final Costs costs;

  private FieldAccess(Session session, IndexField field, Form form, Demand demand)
      throws IOException {
    this.session = session;
    this.field = field;
    this.form = form;
    this.demand = demand;
    cache = session.engine.cache;
    history = LoadHistory.of(session.reader, field);
    costs = Costs.of(session, field, form, demand);
  }

  /** Returns the handle of the field in that form. */
  static long provide(Session session, IndexField field, Form form, Demand demand)
      throws IOException {
    if (session.reader instanceof WindowReader) {
      return form.of(session, ColumnSource.read(session, field, demand));
    }
    Set<Strategy.Way> failed = EnumSet.noneOf(Strategy.Way.class);
    // Requests can make up names without end, so a field that no document has gets no history.
    if (form.isAtHand(session, field) || !field.existsIn(session.reader)) {
      demand.explanations.putIfAbsent(field.name, () -> "in memory");
      try {
        return form.load(session, field);
      } catch (OverBudgetException e) {
        // The columns may fit, and their taxonomy not.
        if (demand.counted == null) {
          throw e;
        }
        failed.add(Strategy.Way.LOAD);
      }
    }
    return new FieldAccess(session, field, form, demand).provide(failed);
  }

  private long provide(Set<Strategy.Way> failed) throws IOException {
    OverBudgetException shortage = null;
    for (Strategy choice = choose(failed);
        choice.way != Strategy.Way.NONE;
        choice = choose(failed)) {
      try {
        return follow(choice);
      } catch (OverBudgetException e) {
        if (choice.way == Strategy.Way.READ_HITS) {
          throw e;
        }
        shortage = e;
        failed.add(choice.way);
      }
    }
    String message =
        "The field "
            + field.name
            + " does not fit in native memory; raise the system property lapidary.memoryMB";
    throw shortage != null
        ? shortage
        : costs.field.totalBytes > session.engine.budgetBytes
            ? new OversizeException(message)
            : new OverBudgetException(message);
  }

  private Strategy choose(Set<Strategy.Way> failed) {
    Strategy.Room room = new Strategy.Room();
    room.budgetBytes = session.engine.budgetBytes;
    room.freeBytes = session.engine.usage().freeBytes();
    room.isCrowded = cache.isCrowded();
    room.hasNoOtherField =
        costs.terms != null
            && cache.columns.sum()
                == session.reader.leaves().stream()
                    .filter(
                        leaf -> ColumnSource.hasColumn(session, field.termsOnly(), leaf.reader()))
                    .count();
    room.loadsInBackground = session.engine.background.serves(session.reader);
    Strategy choice;
    synchronized (history) {
      history.turnTo(session.reader);
      room.hasIdleField = cache.wouldSpareUsedSince(history.since);
      choice = Strategy.choose(costs, room, history, failed);
      history.note(choice, costs, cache.now());
    }
    if (choice.reason == Strategy.Reason.IN_BACKGROUND) {
      // Beside the request, the load would compete with it for the scheduler.
      session.atEnd(
          session.engine.background.prepare(
              session.reader, own -> load(own, choice), () -> history.resume(costs.field)));
    }
    return choice;
  }

  private long follow(Strategy choice) throws IOException {
    if (choice.reason == Strategy.Reason.NO_ROOM || choice.reason == Strategy.Reason.TOO_LARGE) {
      session.engine.noteOverBudget(field.name + ": " + choice.reason.text);
    }
    switch (choice.way) {
      case LOAD:
        return explained("loaded", choice, load(session, choice));
      case STREAM:
        cache.directReads.increment();
        return explained("streamed from the hits", choice, attempt(history.terms, this::stream));
      case READ_HITS:
        cache.directReads.increment();
        return explained(
            "read from the hits",
            choice,
            form.of(session, ColumnSource.read(session, field, demand)));
      default:
        throw new FallbackException(
            field.name + " is not loaded: " + choice.reason.text,
            nanos -> history.noteFallback(choice, nanos));
    }
  }

  private long load(Session loading, Strategy choice) throws IOException {
    long evictedBefore = cache.evictions.sum();
    try {
      long handle = attempt(history.field, () -> form.load(loading, field));
      history.noteLoaded(cache.now(), choice.fits && cache.evictions.sum() > evictedBefore);
      return handle;
    } catch (StoppedException e) {
      history.resume(costs.field);
      throw e;
    }
  }

  private long stream() throws IOException {
    int helpers = costs.streamHelpers(session.engine.usage().freeBytes());
    return ValueStream.count(
        session, field, form.load(session, field.termsOnly()), demand.counted, helpers);
  }

  private long attempt(LoadHistory.Spending spending, IOSupplier<Long> load) throws IOException {
    try {
      long handle = load.get();
      history.noteAttempt(spending, false);
      return handle;
    } catch (OverBudgetException e) {
      history.noteAttempt(spending, true);
      throw e;
    }
  }

  private long explained(String way, Strategy choice, long handle) {
    demand.explanations.put(
        field.name,
        () ->
            String.format(
                Locale.ROOT,
                "%s: %s (a load is estimated at %.1f ms and %.1f MB)",
                way,
                choice.reason.text,
                costs.field.nanos() / 1e6,
                costs.field.totalBytes / (1 << 20)));
    return handle;
  }
}
