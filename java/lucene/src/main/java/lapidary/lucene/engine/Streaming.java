package lapidary.lucene.engine;

import java.io.IOException;

/**
 * Whether a facet that has no rival is counted by a {@link ValueStream}. That takes the field's
 * vocabulary, which is admitted as a field is: once doing without it has cost as much as its load.
 */
final class Streaming {
  /** Loads the vocabulary, and counts with up to so many helpers. */
  interface Count<V> {
    V with(int helpers) throws IOException;
  }

  private final Ledger.Account account;
  private final Costs ofVocabulary;

  /** What each request then takes. */
  final double nanos;

  private Streaming(Ledger.Account account, Costs ofVocabulary, int hits) {
    this.account = account;
    this.ofVocabulary = ofVocabulary;
    this.nanos = ofVocabulary.streaming(hits);
  }

  /** Null where the facet needs more than counts, or the vocabulary would not fit in the room. */
  static Streaming of(Session session, IndexField field, Demand demand, double roomBytes)
      throws IOException {
    if (demand.counted == null || demand.hasRival() || field.numbers != null) {
      return null;
    }
    Ledger.Account account = session.engine.ledger.account(session.reader, field.vocabulary());
    account.turnTo(session.reader);
    Costs costs =
        new Costs(session, field.vocabulary(), true, account.sizesIn(session.reader, field));
    return costs.totalBytes + Math.max(costs.buildingBytes, costs.streamingBytes()) > roomBytes
        ? null
        : new Streaming(account, costs, demand.docs.size());
  }

  /** Notes what reading the hits would cost, and tells whether to stream instead. */
  boolean beats(double readingHits) {
    if (readingHits <= nanos) {
      return false;
    }
    // Each failure has evicted in vain, and doubles the requests that pass before the next try.
    boolean isPaid =
        account.hasFailed()
            ? account.pay(Math.min(readingHits - nanos, ofVocabulary.load()), ofVocabulary, 1)
            : ofVocabulary.columns == 0 || account.pay(readingHits - nanos, ofVocabulary, 1);
    if (isPaid) {
      account.settle(0);
    }
    return isPaid;
  }

  /**
   * Each thread has a table. The first two are in the reckoning, and no other evicts for its own.
   */
  <V> V run(Count<V> stream, long freeBytes) throws IOException {
    double spare = freeBytes - ofVocabulary.missingBytes - ofVocabulary.streamingBytes();
    int helpers = 1 + (int) Math.min(Math.max(0, spare / ofVocabulary.streamerBytes()), 1 << 12);
    try {
      V counted = stream.with(helpers);
      account.noteLoaded(0, false);
      return counted;
    } catch (OverBudgetException e) {
      account.noteFailure();
      throw e;
    }
  }
}
