package lapidary.lucene.engine.values;

import java.util.EnumSet;
import java.util.Set;

/**
 * How one request gets the values of a field that is not loaded. {@link #choose} is the one place
 * that decides, as a pure function of sizes, budget and history.
 *
 * <p>A field is loaded once doing without it has cost as much as the load. That bounds the loss
 * both where requests go on and where they stop. A load that evicts happens again and again on a
 * crowded node, so no request waits for it where there are helpers.
 */
final class Strategy {
  /** A load that nobody would notice. */
  private static final double CHEAP_NANOS = 500_000;

  /** The same for an index's first request for a field, which is slow whoever counts. */
  private static final double CHEAP_FIRST_NANOS = 25_000_000;

  /**
   * Where a request waits for it, a load that evicts must pay for loading its victims again too.
   */
  private static final int EVICTION_PRICE = 2;

  /** The share of the budget that loads leave for counting, where they have a choice. */
  private static final double HEADROOM = 0.125;

  /** A reading leaves nothing behind, while the fallback keeps its global ordinals for later. */
  private static final double READING_MARGIN = 2;

  enum Way {
    LOAD,
    /** Counts the hits' ordinals as they are read, with only the field's terms in memory. */
    STREAM,
    /** Copies the hits' values into columns that last for the request. */
    READ_HITS,
    FALLBACK,
    /** The caller may try smaller {@link Windows}. */
    NONE
  }

  enum Reason {
    INSISTED("the request has lapidary=true or is warming"),
    CHEAP("a load costs little"),
    NO_OTHER_WAY("nothing else would do"),
    DUE("requests without it have cost as much as a load"),
    IN_BACKGROUND("it will be loaded for later requests"),
    NOT_DUE("requests without it have not yet cost as much as a load"),
    NO_ROOM("a load would evict fields that are in use; raise lapidary.memoryMB"),
    TOO_LARGE("the field does not fit in native memory; raise lapidary.memoryMB");

    final String text;

    Reason(String text) {
      this.text = text;
    }
  }

  /** The state of the native cache. */
  static final class Room {
    long budgetBytes;
    long freeBytes;

    /** Whether the room that there is was made by evicting. */
    boolean isCrowded;

    /** Whether it holds nothing but the field's own terms. */
    boolean hasNoOtherField;

    /** Whether the next eviction would take nothing that was used since the history began. */
    boolean hasIdleField;

    boolean loadsInBackground;
  }

  private final Costs costs;
  private final Room room;

  Way way;
  Reason reason;

  /** Whether a load is expected to evict nothing. */
  boolean fits;

  /** What this request adds to the field's history, and to that of its terms. */
  double spent;

  double spentOnTerms;

  /** The most that a request can add, however long it turns out to take. */
  double mostSpent;

  /** Whether the spending has reached the cost of a load, and so starts anew. */
  boolean restarts;

  private Strategy(Costs costs, Room room) {
    this.costs = costs;
    this.room = room;
  }

  /** {@code failed} are the ways that have run out of memory in this request. */
  static Strategy choose(Costs costs, Room room, LoadHistory history, Set<Way> failed) {
    Strategy choice = new Strategy(costs, room);
    double usable = (1 - HEADROOM) * room.budgetBytes;
    choice.fits =
        history.bytesFactor * costs.field.peakBytes()
            <= room.freeBytes - HEADROOM * room.budgetBytes;
    // A field that fits, and need not spare another, should not have its own terms in its way.
    boolean mayTakeAll =
        costs.insists
            ? costs.field.totalBytes <= room.budgetBytes
            : costs.field.totalBytes <= usable && room.hasNoOtherField;
    boolean mayStream =
        costs.streamingBytes <= usable
            && !failed.contains(Way.STREAM)
            && (!failed.isEmpty() || history.field.failures > 0 || !(choice.fits || mayTakeAll));
    double streaming = mayStream ? costs.streaming : Double.POSITIVE_INFINITY;
    double fallback =
        costs.fallback + (history.fallbackHasOrdinals(costs) ? 0 : costs.fallbackOrdinals);
    double withoutLoad = Math.min(Math.min(costs.readingHits, streaming), fallback);

    if (!failed.isEmpty()
        || costs.field.totalBytes > (Double.isFinite(withoutLoad) ? usable : room.budgetBytes)) {
      choice.reason = Reason.TOO_LARGE;
    } else if (Double.isInfinite(withoutLoad)) {
      choice.reason = costs.insists ? Reason.INSISTED : Reason.NO_OTHER_WAY;
    } else {
      choice.reason = choice.weighLoad(withoutLoad, history);
    }

    if (EnumSet.range(Reason.INSISTED, Reason.DUE).contains(choice.reason)) {
      choice.way = Way.LOAD;
    } else if (fallback < READING_MARGIN * (costs.readingHits + costs.readingOtherFields)) {
      choice.way = Way.FALLBACK;
    } else if (streaming < costs.readingHits && choice.areTermsDue(history.terms)) {
      choice.way = Way.STREAM;
    } else {
      choice.way = Double.isFinite(costs.readingHits) ? Way.READ_HITS : Way.NONE;
    }
    return choice;
  }

  private Reason weighLoad(double withoutLoad, LoadHistory history) {
    double load = costs.field.nanos();
    if (fits
        && history.field.failures == 0
        && load <= (history.isNew() ? CHEAP_FIRST_NANOS : CHEAP_NANOS)) {
      return Reason.CHEAP;
    }
    int price = fits || room.loadsInBackground ? 1 : EVICTION_PRICE;
    // Only the time between two requests can show that other fields lie idle.
    mostSpent = fits ? Double.POSITIVE_INFINITY : 0.75 * price * load;
    spent = Math.min(withoutLoad, mostSpent);
    restarts = history.field.wouldCover(spent, price, costs.field);
    if (!restarts) {
      return fits ? Reason.NOT_DUE : Reason.NO_ROOM;
    } else if (!fits && !room.hasIdleField) {
      // All that is loaded was used meanwhile, so each load would only undo another.
      return Reason.NO_ROOM;
    }
    boolean isWorthWaitingFor = fits && !(room.isCrowded && withoutLoad < load);
    return isWorthWaitingFor || !room.loadsInBackground ? Reason.DUE : Reason.IN_BACKGROUND;
  }

  /** The terms are loaded by the rule for fields: once reading has lost as much as they cost. */
  private boolean areTermsDue(LoadHistory.Spending terms) {
    double loss = costs.readingHits - costs.streaming;
    // Each failure has evicted in vain, and doubles the requests that pass before the next try.
    spentOnTerms = terms.failures > 0 ? Math.min(loss, costs.terms.nanos()) : loss;
    return (terms.failures == 0 && costs.terms.columnNanos == 0)
        || terms.wouldCover(spentOnTerms, 1, costs.terms);
  }
}
