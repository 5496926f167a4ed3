package lapidary.solr.json;

import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.Tally;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Matches;
import org.apache.lucene.search.Query;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.handler.component.ResponseBuilder;

/** The bucket that a facet is computed in. */
final class Context {
  final ResponseBuilder rb;
  final Counting counting;
  final boolean isShard;
  private final Context parent;

  /** Keeps those of any documents that are in this bucket. Null if it has no condition. */
  private final UnaryOperator<Docs> filter;

  private final Supplier<Docs> docs;

  /** How counts of the bucket's documents may be cached. */
  final Tally.Caching caching;

  private Context(
      ResponseBuilder rb,
      Counting counting,
      Context parent,
      UnaryOperator<Docs> filter,
      Supplier<Docs> docs,
      Tally.Caching caching) {
    this.rb = rb;
    this.counting = counting;
    this.isShard = rb.req.getParams().getBool(ShardParams.IS_SHARD, false);
    this.parent = parent;
    this.filter = filter;
    this.docs = docs;
    this.caching = caching;
  }

  static Context root(ResponseBuilder rb, Counting counting) {
    return new Context(
        rb,
        counting,
        null,
        null,
        () -> counting.docs(rb.getResults().docSet),
        Counting.cachingOfHits(rb));
  }

  /** A bucket of a facet in this one. Its documents are worked out only if something needs them. */
  Context bucket(Docs domain, UnaryOperator<Docs> condition, Tally.Caching bucketCaching) {
    Supplier<Docs> members = () -> condition == null ? domain : condition.apply(domain);
    return new Context(rb, counting, this, condition, members, bucketCaching);
  }

  Docs docs() {
    return docs.get();
  }

  boolean isInBucket() {
    return filter != null || (parent != null && parent.isInBucket());
  }

  /** Narrows by every enclosing bucket, as a domain does that has excluded filters. */
  Docs narrowByAll(Docs all) {
    Docs outer = parent == null ? all : parent.narrowByAll(all);
    return filter == null ? outer : filter.apply(outer);
  }

  /** Narrows by the enclosing buckets up to one without a condition, as Solr does a foreground. */
  Docs narrowForeground(Docs foreground) {
    return filter == null ? foreground : filter.apply(parent.narrowForeground(foreground));
  }

  /** How counts of a query's matches may be cached, when they are otherwise {@code usual}. */
  Tally.Caching cachingOf(Query query, Tally.Caching usual) {
    boolean declined =
        "false".equals(rb.req.getParams().get(CommonParams.CACHE)) || !Matches.isCached(query);
    return declined ? Tally.Caching.NEVER : usual;
  }
}
