package lapidary.solr.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.regex.Pattern;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.plan.Outcome;
import lapidary.lucene.engine.plan.Question;
import lapidary.lucene.engine.session.Engine;
import lapidary.lucene.engine.session.Session;
import lapidary.solr.component.Faults;
import lapidary.solr.request.QueryLimits;
import lapidary.solr.search.Counting;
import lapidary.solr.search.Demands;
import lapidary.solr.search.Matches;
import lapidary.solr.search.ResultKey;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.DisMaxParams;
import org.apache.solr.handler.component.ResponseBuilder;

/**
 * One request's use of the node's cached replies. A reply is what the engine has counted, before it
 * is labelled, so one cache serves every syntax, and shards as well.
 */
public final class ResultCache {
  /** A time that is not rounded, and so makes another query for each request. */
  private static final Pattern PRESENT = Pattern.compile("NOW(?![\\w+-]*/)");

  private static final Set<String> OF_THE_PAGE = Set.of(CommonParams.SORT, CommonParams.FL);
  private static final Set<String> BOOSTS = Set.of(DisMaxParams.BQ, DisMaxParams.BF, "boost");

  /** What the cache's own objects take for an entry. */
  private static final int ENTRY_BYTES = 256;

  static final class Entry {
    /** Stands for the key and the searcher, on any node. */
    final long id = ThreadLocalRandom.current().nextLong();

    final Function<Question, Outcome> reply;
    private final ResultKey key;

    private Entry(ResultKey key, Function<Question, Outcome> reply) {
      this.key = key;
      this.reply = reply;
    }
  }

  private final ResponseBuilder rb;
  private final Counting counting;

  /** Null until it is known. */
  private Boolean mentionsPresent;

  public ResultCache(ResponseBuilder rb, Counting counting) {
    this.rb = rb;
    this.counting = counting;
  }

  /** Null for a facet whose reply is not cached. */
  ResultKey keyOf(Facet facet, Question question) {
    List<Object> identity = question.identity();
    // A shard may be asked about a schema that is newer than its searcher.
    ResultKey key =
        new ResultKey().forbidIf(identity == null).add(identity).add(rb.req.getSchema());
    key.add(facet.id.type).add(facet.isSolrs());
    facet.fields().forEach(field -> key.add(field.schemaField.getName()));
    facet.addInputs(key);
    return key.isCacheable() ? key : null;
  }

  /** Null for none. A request that insists on being counted is, and so loads its fields. */
  Entry find(ResultKey key) {
    if (Demands.insists(rb.req) || Faults.areInjected(rb.req)) {
      return null;
    }
    Session session = counting.session;
    return session.engine.results.get(
        session.reader,
        key,
        found -> key.hasOtherHitsThan(((Entry) found).key) ? null : (Entry) found);
  }

  /** Null for a reply that is not worth keeping. */
  Entry keep(ResultKey key, Outcome outcome) {
    Session session = counting.session;
    if (outcome.replyBytes() < 0
        || !session.engine.results.takes(outcome.replyBytes())
        || QueryLimits.areExceeded(rb.req)
        || (mentionsPresent() && !session.wasSeen(key.hashCode()))) {
      return null;
    }
    Entry entry = new Entry(key, outcome.detached());
    put(key, entry, outcome.replyBytes());
    return entry;
  }

  /** What a coordinator has made of some replies, or null. */
  public BytesRef findMerged(ResultKey replies) {
    return counting.session.engine.results.get(
        counting.session.reader, replies, BytesRef.class::cast);
  }

  public void keepMerged(ResultKey replies, BytesRef merged) {
    put(replies, merged, merged.length);
  }

  private void put(ResultKey key, Object value, long valueBytes) {
    Engine engine = counting.session.engine;
    long bytes = ENTRY_BYTES + key.bytes() + valueBytes;
    engine.results.put(
        counting.session.reader,
        key,
        bytes,
        () -> Native.reserve(engine.handle, bytes),
        held -> value);
  }

  /**
   * It goes by the text, and so may err. That only decides whether a key has to come twice to be
   * kept.
   */
  private boolean mentionsPresent() {
    if (mentionsPresent == null) {
      Query bare = Matches.withoutRanking(rb.getQuery());
      boolean keepsBoosts = bare == Matches.unwrapped(rb.getQuery());
      Object json = rb.req.getJSON() == null ? null : rb.req.getJSON().get("facet");
      mentionsPresent = json != null && isPresentIn(json.toString());
      for (Map.Entry<String, String[]> param : rb.req.getParams()) {
        String name = String.valueOf(param.getKey());
        mentionsPresent |=
            !OF_THE_PAGE.contains(name)
                && (keepsBoosts || !BOOSTS.contains(name))
                && Arrays.stream(param.getValue()).anyMatch(ResultCache::isPresentIn);
      }
    }
    return mentionsPresent;
  }

  private static boolean isPresentIn(String text) {
    return text != null && text.contains("NOW") && PRESENT.matcher(text).find();
  }
}
