package lapidary.lucene.engine;

import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.util.IOSupplier;

/**
 * Chooses, for a field that is not loaded, between loading it, reading the values of the facet's
 * documents, and leaving the facet to its rival.
 *
 * <p>The cheaper of the last two is the rent. A field is loaded once its rent adds up to the cost
 * of a load, so whatever comes later, at most twice the best possible time is spent.
 */
final class Admission {
  /** A load that nobody would notice. */
  private static final double TRIFLE_NANOS = 500_000;

  /** The same for an index's first request for a field, which is slow whoever counts. */
  private static final double FIRST_TRIFLE_NANOS = 25_000_000;

  /** A load that evicts must pay for loading its victims again as well. */
  private static final int EVICTION_PRICE = 4;

  /** The share of the budget that loads leave for counting, where they have a choice. */
  private static final double HEADROOM = 0.125;

  private static final int MOST_DOUBLINGS = 10;
  private static final int MOST_BYTES_FACTOR = 8;

  private enum Reason {
    INSISTED(true, "the request insists"),
    CHEAP(true, "a load costs little"),
    NO_OTHER_WAY(true, "nothing else would do"),
    PAID_FOR(true, "requests without it have cost as much as a load"),
    NOT_PAID_FOR(false, "a load would cost more than requests have so far"),
    NO_ROOM(false, "a load would evict fields that are in use; raise lapidary.memoryMB"),
    TOO_LARGE(false, "the field does not fit in native memory; raise lapidary.memoryMB");

    final boolean loads;
    final String text;

    Reason(boolean loads, String text) {
      this.loads = loads;
      this.text = text;
    }
  }

  private final Session session;
  private final IndexField field;
  private final Demand demand;
  private final Ledger.Account account;
  private Costs costs;
  private double readingHits;
  private double rival;
  private boolean hasRoom;

  private Admission(Session session, IndexField field, Demand demand) {
    this.session = session;
    this.field = field;
    this.demand = demand;
    this.account = session.engine.ledger.account(session.reader, field);
  }

  /** Returns what {@code whole} loads, or what {@code ofPart} makes of the values that are read. */
  static <V> V admit(
      Session session,
      IndexField field,
      Demand demand,
      IOSupplier<V> whole,
      Function<FieldView, V> ofPart)
      throws IOException {
    if (session.reader instanceof WindowReader) {
      int[] docs = demand.needsWholeField ? null : demand.docs.toList();
      return ofPart.apply(FieldView.ofPart(session, field, docs));
    }
    // Requests can make up names without end, so a field that no document has gets no account.
    if (session.engine.residents.isLoaded(session.reader.getReaderCacheHelper(), field)
        || session.reader.leaves().stream()
            .allMatch(leaf -> field.typeIn(leaf.reader()) == DocValuesType.NONE)) {
      session.choices.putIfAbsent(field.name, () -> "in memory");
      return whole.get();
    }
    return new Admission(session, field, demand).provide(whole, ofPart);
  }

  private <V> V provide(IOSupplier<V> whole, Function<FieldView, V> ofPart) throws IOException {
    Reason reason = choose();
    if (reason.loads) {
      try {
        return load(whole, reason);
      } catch (OverBudgetException e) {
        if (!hasOtherWay()) {
          throw e;
        }
        reason = Reason.TOO_LARGE;
      }
    }
    if (!hasOtherWay()) {
      throw new OverBudgetException(
          "The field "
              + field.name
              + " does not fit in native memory; raise the system property lapidary.memoryMB");
    }
    if (reason != Reason.NOT_PAID_FOR) {
      session.engine.noteOverBudget(field.name + ": " + reason.text);
    }
    if (rival < readingHits) {
      synchronized (account) {
        account.rivalKnowsReader = true;
      }
      throw new DeclinedException(field.name + " is not loaded: " + reason.text);
    }
    session.choices.put(field.name, describe("read from the hits", reason));
    session.engine.residents.directReads.increment();
    return ofPart.apply(FieldView.ofPart(session, field, demand.docs.toList()));
  }

  private boolean hasOtherWay() {
    return Double.isFinite(Math.min(readingHits, rival));
  }

  private Reason choose() throws IOException {
    costs = new Costs(session, field, account.sizesIn(session.reader, field));
    synchronized (account) {
      account.turnTo(session.reader);
      readingHits = demand.insists ? Double.POSITIVE_INFINITY : costs.readingHits(demand);
      rival = costs.ofRival(demand, account.rivalKnowsReader);
      Usage usage = session.engine.usage();
      double headroom = hasOtherWay() ? HEADROOM * usage.budgetBytes : 0;
      if (costs.totalBytes > usage.budgetBytes - headroom) {
        return Reason.TOO_LARGE;
      }
      if (!hasOtherWay()) {
        return demand.insists ? Reason.INSISTED : Reason.NO_OTHER_WAY;
      }
      double peak = account.bytesFactor * (costs.missingBytes + costs.buildingBytes);
      hasRoom = peak <= usage.freeBytes() - headroom;
      return weigh();
    }
  }

  private Reason weigh() {
    Residents residents = session.engine.residents;
    double trifle = account.isNew ? FIRST_TRIFLE_NANOS : TRIFLE_NANOS;
    if (account.isNew) {
      account.isNew = false;
      account.since = residents.now();
    }
    if (hasRoom && account.failures == 0 && costs.load() <= trifle) {
      return Reason.CHEAP;
    }
    account.rent += Math.min(readingHits, rival);
    account.rentOnReader += Math.min(readingHits, rival);
    double price = (hasRoom ? 1 : EVICTION_PRICE) << account.failures;
    // Columns outlast commits and a view does not, so only this reader's rent counts for that.
    if (account.rent < price * costs.load() || account.rentOnReader < costs.view) {
      return hasRoom ? Reason.NOT_PAID_FOR : Reason.NO_ROOM;
    }
    // Where all that is loaded was used meanwhile, each load would only undo another.
    boolean mayLoad = hasRoom || residents.wouldSpareUsedSince(account.since);
    account.rent = 0;
    account.since = residents.now();
    return mayLoad ? Reason.PAID_FOR : Reason.NO_ROOM;
  }

  private <V> V load(IOSupplier<V> whole, Reason reason) throws IOException {
    LongAdder evictions = session.engine.residents.evictions;
    long evictedBefore = evictions.sum();
    try {
      V loaded = whole.get();
      session.choices.put(field.name, describe("loaded", reason));
      synchronized (account) {
        account.failures = 0;
        if (hasRoom && evictions.sum() > evictedBefore) {
          account.bytesFactor = Math.min(2 * account.bytesFactor, MOST_BYTES_FACTOR);
        }
        account.since = session.engine.residents.now();
      }
      return loaded;
    } catch (OverBudgetException e) {
      synchronized (account) {
        account.failures = Math.min(account.failures + 1, MOST_DOUBLINGS);
      }
      throw e;
    } catch (StoppedException e) {
      // The next request goes on with the load.
      synchronized (account) {
        account.rent = costs.load();
        account.rentOnReader = costs.view;
      }
      throw e;
    }
  }

  private Supplier<String> describe(String way, Reason reason) {
    return () ->
        String.format(
            Locale.ROOT,
            "%s: %s (a load is reckoned at %.1f ms and %.1f MB)",
            way,
            reason.text,
            costs.load() / 1e6,
            costs.totalBytes / (1 << 20));
  }
}
