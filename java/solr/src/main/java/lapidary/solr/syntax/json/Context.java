package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.FieldColumns;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.domain.Domains;
import lapidary.solr.domain.ProductKey;
import lapidary.solr.schema.FacetField;
import lapidary.solr.search.Counting;
import lapidary.solr.search.KnownHits;
import lapidary.solr.search.Matches;
import org.apache.lucene.search.Query;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.DocSet;

/** The buckets around a facet, while its inputs are loaded. */
final class Context {
  final ResponseBuilder rb;
  final Counting counting;
  final Sources sources;

  /** Null without {@code facet.per}. */
  ProductKey key;

  /** The hits, or under a key all their variants. */
  private DocSet hits;

  /** What is needed of the fields that are read here. */
  Demand demand;

  /** Whether the facet's fields are needed whole, whatever its domain. */
  private final boolean isWhole;

  /** Whether all documents here are hits, and no others are ever narrowed to these buckets. */
  boolean isAmongHits;

  /** Whether the whole facet is a count of one query. */
  boolean isOnlyCounted;

  /** A set that has all documents here, if they are not among the hits. Else null. */
  private Docs within;

  /** How many buckets with a condition enclose the facet. */
  int buckets;

  /** Those of them up to a bucket without one, to which Solr narrows a foreground. */
  int foregroundBuckets;

  /** How counts of the documents here may be cached. */
  Caching caching;

  private Context(ResponseBuilder rb, Counting counting, Sources sources, boolean isWhole) {
    this.rb = rb;
    this.counting = counting;
    this.sources = sources;
    this.isWhole = isWhole;
  }

  static Context root(ResponseBuilder rb, Counting counting, Demand demand, FacetTraits found)
      throws IOException {
    ProductKey key = found.key;
    DocSet all = key == null ? rb.getResults().docSet : key.documents(Set.of());
    Docs hits = key == null ? counting.docs(all) : key.counted(counting, counting.docs(all));
    Demand own =
        found.narrows
            ? demand.onWholeField(found.hasBackground ? counting.searcher.maxDoc() : hits.size())
            : demand.on(hits);
    Caching caching = key == null ? Counting.cachingOfHits(rb) : Caching.NEVER;
    Tally tally =
        key == null
            ? Tally.ofDocuments(hits, caching)
            : key.tally(counting, hits, found.looksBeyond ? demand.onWholeField(hits.size()) : own);
    Context root = new Context(rb, counting, new Sources(tally), found.narrows);
    root.key = key;
    root.hits = all;
    root.caching = caching;
    root.isAmongHits = !found.narrows;
    root.demand = own;
    return root;
  }

  /** For a facet with another domain, which is within some documents, or with null anywhere. */
  Context elsewhere(Docs within) {
    Context moved = copy();
    moved.isAmongHits = false;
    moved.within = isWhole || !counting.coversIndex() ? null : within;
    moved.demand = within == null || isWhole ? wholeField() : demand.on(within);
    return moved;
  }

  Context withCaching(Caching own) {
    Context changed = copy();
    changed.caching = own;
    return changed;
  }

  Context inBucket(boolean hasCondition) {
    Context inside = copy();
    inside.buckets += hasCondition ? 1 : 0;
    inside.foregroundBuckets = hasCondition ? foregroundBuckets + 1 : 0;
    return inside;
  }

  private Context copy() {
    Context copy = new Context(rb, counting, sources, isWhole);
    copy.key = key;
    copy.hits = hits;
    copy.demand = demand;
    copy.isAmongHits = isAmongHits;
    copy.isOnlyCounted = isOnlyCounted;
    copy.within = within;
    copy.buckets = buckets;
    copy.foregroundBuckets = foregroundBuckets;
    copy.caching = caching;
    return copy;
  }

  Demand wholeField() {
    return demand.onWholeField(demand.fallbackDocs());
  }

  /** Several statistics of one field read it once. */
  FieldColumns columns(FacetField field) throws IOException {
    return counting.once(List.of(demand, field.schemaField), () -> field.columns(counting, demand));
  }

  Docs matching(List<Query> queries) throws IOException {
    return queries.isEmpty()
        ? counting.liveDocs()
        : Domains.of(rb).known().matching(counting, queries);
  }

  /** Any set that keeps of the documents here what the query would. */
  Docs narrowing(Query query) throws IOException {
    KnownHits known = Domains.of(rb).known();
    if (isAmongHits) {
      return known.matchingAmong(counting, query, hits, isOnlyCounted);
    } else if (within != null && !counting.matches.isKept(query)) {
      return known.matchingAmong(counting, query, counting.toDocSet(within), isOnlyCounted);
    }
    counting.holdMatches(query, counting.searcher.maxDoc());
    return matching(List.of(query));
  }

  /** How counts of a query's matches may be cached, when they are otherwise {@code usual}. */
  Caching cachingOf(Query query, Caching usual) {
    boolean declined =
        "false".equals(rb.req.getParams().get(CommonParams.CACHE)) || !Matches.isCached(query);
    return declined ? Caching.NEVER : usual;
  }
}
