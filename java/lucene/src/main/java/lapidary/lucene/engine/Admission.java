package lapidary.lucene.engine;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.util.IOFunction;

/**
 * Chooses, for a field that is not loaded, between loading it, reading the values of the facet's
 * documents, and leaving the facet to its rival. Where the field has no room, {@link Streaming} may
 * take the place of that reading.
 *
 * <p>The cheaper of the last two is the rent. A field is loaded once its rent adds up to the cost
 * of a load, which bounds the loss both where requests go on and where they stop. A load that
 * evicts happens again and again on a crowded node, so no request waits for it where there are
 * helpers.
 */
final class Admission {
  /** A load that nobody would notice. */
  private static final double TRIFLE_NANOS = 500_000;

  /** The same for an index's first request for a field, which is slow whoever counts. */
  private static final double FIRST_TRIFLE_NANOS = 25_000_000;

  /**
   * Where a request waits for it, a load that evicts must pay for loading its victims again too.
   */
  private static final int EVICTION_PRICE = 2;

  /** The share of the budget that loads leave for counting, where they have a choice. */
  private static final double HEADROOM = 0.125;

  /** A reading leaves nothing behind, while the rival keeps what it has joined for later. */
  private static final double READING_MARGIN = 2;

  private enum Reason {
    INSISTED(true, "the request insists"),
    CHEAP(true, "a load costs little"),
    NO_OTHER_WAY(true, "nothing else would do"),
    PAID_FOR(true, "requests without it have cost as much as a load"),
    IN_BACKGROUND(false, "it will be loaded for later requests"),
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
  private final boolean joins;
  private final Demand demand;
  private final Ledger.Account account;
  private Costs costs;
  private double readingHits;
  private double rival;

  /** Null where that is no way. */
  private Streaming streaming;

  private boolean hasRoom;

  private Admission(Session session, IndexField field, boolean joins, Demand demand) {
    this.session = session;
    this.joins = joins;
    this.field = field;
    this.demand = demand;
    this.account = session.engine.ledger.account(session.reader, field);
  }

  /**
   * Returns what {@code whole} loads, or what {@code ofPart} makes of the columns that are read.
   *
   * @param joins whether the columns have to be under one dictionary
   * @param streamed counts a demand {@linkplain Demand#onCountsOf on counts} from the vocabulary
   */
  static <V> V admit(
      Session session,
      IndexField field,
      boolean joins,
      Demand demand,
      IOFunction<Session, V> whole,
      Function<long[], V> ofPart,
      Streaming.Count<V> streamed)
      throws IOException {
    if (session.reader instanceof WindowReader) {
      return ofPart.apply(ColumnSource.read(session, field, demand));
    }
    if (isAtHand(session, field, joins)) {
      session.choices.putIfAbsent(field.name, () -> "in memory");
      try {
        return whole.apply(session);
      } catch (OverBudgetException e) {
        // The columns may fit, and their tree not.
        if (demand.counted == null) {
          throw e;
        }
      }
    }
    return new Admission(session, field, joins, demand).provide(whole, ofPart, streamed);
  }

  /** Requests can make up names without end, so a field that no document has gets no account. */
  private static boolean isAtHand(Session session, IndexField field, boolean joins) {
    Residents residents = session.engine.residents;
    IndexReader.CacheHelper reader = session.reader.getReaderCacheHelper();
    return residents.isLoaded(reader, field)
        || (!joins && residents.isLoaded(reader, FieldColumns.key(field)))
        || session.reader.leaves().stream()
            .allMatch(leaf -> field.typeIn(leaf.reader()) == DocValuesType.NONE);
  }

  private <V> V provide(
      IOFunction<Session, V> whole, Function<long[], V> ofPart, Streaming.Count<V> streamed)
      throws IOException {
    Reason reason = choose();
    Background background = session.engine.background;
    if (reason == Reason.PAID_FOR && isNotWorthWaitingFor() && background.serves(session.reader)) {
      // Beside the request, the load would compete with it for the scheduler.
      session.atEnd(background.prepare(session.reader, own -> load(own, whole), this::refundRent));
      reason = Reason.IN_BACKGROUND;
    }
    if (reason.loads) {
      try {
        V loaded = load(session, whole);
        session.choices.put(field.name, describe("loaded", reason));
        return loaded;
      } catch (OverBudgetException e) {
        considerStreaming();
        if (!hasOtherWay()) {
          throw e;
        }
        reason = Reason.TOO_LARGE;
      }
    }
    if (!hasOtherWay()) {
      throw tooLarge();
    }
    if (reason != Reason.NOT_PAID_FOR && reason != Reason.IN_BACKGROUND) {
      session.engine.noteOverBudget(field.name + ": " + reason.text);
    }
    return withoutLoad(reason, ofPart, streamed);
  }

  private <V> V withoutLoad(Reason reason, Function<long[], V> ofPart, Streaming.Count<V> streamed)
      throws IOException {
    if (rival < READING_MARGIN * (readingHits + readingOthers())) {
      account.noteRivalCounted();
      throw new DeclinedException(field.name + " is not loaded: " + reason.text);
    }
    session.engine.residents.directReads.increment();
    if (streaming != null && streaming.beats(readingHits)) {
      try {
        session.choices.put(field.name, describe("streamed from the hits", reason));
        return streaming.run(streamed, session.engine.usage().freeBytes());
      } catch (OverBudgetException e) {
        if (Double.isInfinite(readingHits)) {
          throw e;
        }
      }
    }
    if (Double.isInfinite(readingHits)) {
      throw tooLarge();
    }
    account.noteHitsRead(readingHits);
    session.choices.put(field.name, describe("read from the hits", reason));
    return ofPart.apply(ColumnSource.read(session, field, demand));
  }

  private OverBudgetException tooLarge() {
    String message =
        "The field "
            + field.name
            + " does not fit in native memory; raise the system property lapidary.memoryMB";
    return costs.totalBytes > session.engine.usage().budgetBytes
        ? new OversizeException(message)
        : new OverBudgetException(message);
  }

  private boolean isNotWorthWaitingFor() {
    return !hasRoom || (session.engine.residents.isCrowded() && rent() < costs.load());
  }

  /** What the facet's other fields would cost to read, which the rival spares it too. */
  private double readingOthers() throws IOException {
    double nanos = 0;
    for (IndexField other : demand.hasRival() ? demand.fields : List.<IndexField>of()) {
      if (!other.equals(field) && !isAtHand(session, other, false)) {
        List<FieldSize> sizes = session.engine.ledger.sizes(session.reader, other);
        nanos += new Costs(session, other, false, sizes).readingHits(demand);
      }
    }
    return nanos;
  }

  private boolean hasOtherWay() {
    return Double.isFinite(rent());
  }

  private double rent() {
    double rent = Math.min(readingHits, rival);
    return streaming == null ? rent : Math.min(rent, streaming.nanos);
  }

  private Reason choose() throws IOException {
    costs = new Costs(session, field, joins, account.sizesIn(session.reader, field));
    synchronized (account) {
      account.turnTo(session.reader);
      readingHits = demand.insists ? Double.POSITIVE_INFINITY : costs.readingHits(demand);
      rival = account.costOfRival(costs, demand);
      Usage usage = session.engine.usage();
      hasRoom = account.peakBytes(costs) <= usage.freeBytes() - HEADROOM * usage.budgetBytes;
      if (account.hasFailed() || (!hasRoom && !mayHaveAllRoom(usage))) {
        considerStreaming();
      }
      double headroom = hasOtherWay() ? HEADROOM * usage.budgetBytes : 0;
      if (costs.totalBytes > usage.budgetBytes - headroom) {
        return Reason.TOO_LARGE;
      }
      if (!hasOtherWay()) {
        return demand.insists ? Reason.INSISTED : Reason.NO_OTHER_WAY;
      }
      return weigh();
    }
  }

  /** A field that fits, and need not spare another, should have no vocabulary in its way. */
  private boolean mayHaveAllRoom(Usage usage) {
    return demand.insists
        ? costs.totalBytes <= usage.budgetBytes
        : costs.totalBytes <= (1 - HEADROOM) * usage.budgetBytes && isAlone();
  }

  /** Its own vocabulary is in use only for as long as the field is not loaded. */
  private boolean isAlone() {
    long columns = session.engine.residents.columns.sum();
    List<LeafReaderContext> leaves = session.reader.leaves();
    return columns <= leaves.size()
        && columns
            == leaves.stream()
                .filter(leaf -> ColumnSource.hasColumn(session, field.vocabulary(), leaf.reader()))
                .count();
  }

  private void considerStreaming() throws IOException {
    streaming =
        Streaming.of(session, field, demand, (1 - HEADROOM) * session.engine.usage().budgetBytes);
  }

  private Reason weigh() {
    Residents residents = session.engine.residents;
    double trifle = account.open(residents.now()) ? FIRST_TRIFLE_NANOS : TRIFLE_NANOS;
    if (hasRoom && !account.hasFailed() && costs.load() <= trifle) {
      return Reason.CHEAP;
    }
    int price = hasRoom || session.engine.background.serves(session.reader) ? 1 : EVICTION_PRICE;
    // Only the time between two requests can show that other fields lie idle.
    double rent = hasRoom ? rent() : Math.min(rent(), 0.75 * price * costs.load());
    if (!account.pay(rent, costs, price)) {
      return hasRoom ? Reason.NOT_PAID_FOR : Reason.NO_ROOM;
    }
    // Where all that is loaded was used meanwhile, each load would only undo another.
    long since = account.settle(residents.now());
    return hasRoom || residents.wouldSpareUsedSince(since) ? Reason.PAID_FOR : Reason.NO_ROOM;
  }

  private <V> V load(Session loading, IOFunction<Session, V> whole) throws IOException {
    Residents residents = session.engine.residents;
    long evictedBefore = residents.evictions.sum();
    try {
      V loaded = whole.apply(loading);
      account.noteLoaded(residents.now(), hasRoom && residents.evictions.sum() > evictedBefore);
      return loaded;
    } catch (OverBudgetException e) {
      account.noteFailure();
      throw e;
    } catch (StoppedException e) {
      refundRent();
      throw e;
    }
  }

  /** So that the next request goes on with the load. */
  private void refundRent() {
    account.pay(costs.load(), costs, 1);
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
