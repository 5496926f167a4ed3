package lapidary.solr.search;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.RamUsageEstimator;

/**
 * What a facet's reply depends on besides the searcher. Queries stand in it as they were parsed, so
 * it tells apart whatever Solr's own caches do: users' filters, times, and the state of a joined
 * core. It is filled by one thread, and not changed once it has been looked up.
 */
public final class ResultKey {
  private static final int PART_BYTES = 64;

  private final List<Object> parts = new ArrayList<>();
  private int hash;
  private boolean isCacheable = true;

  /** Negative unless the domain is the hits that Solr has collected. It is no part of equality. */
  private int hits = -1;

  /** 0 until it is asked for. */
  private long bytes;

  /** Takes a value that holds nothing of a request, or null. */
  public ResultKey add(Object part) {
    parts.add(part);
    hash = 31 * hash + Objects.hashCode(part);
    return this;
  }

  public ResultKey addKey(ResultKey part) {
    isCacheable &= part.isCacheable;
    hits = Math.max(hits, part.hits);
    return add(part);
  }

  /** Takes a query that is read as a filter is, or null. */
  public ResultKey addQuery(Query query) {
    return forbidIf(!Matches.isCached(query)).add(Matches.unwrapped(query));
  }

  public ResultKey addQueries(List<Query> queries) {
    queries.forEach(this::addQuery);
    return add(queries.size());
  }

  /** For a reply that depends on more than a key can tell. */
  public ResultKey forbidIf(boolean condition) {
    isCacheable &= !condition;
    return this;
  }

  public boolean isCacheable() {
    return isCacheable;
  }

  public void noteHits(int collected) {
    hits = collected;
  }

  /** A search that ended early can leave a part of its matches in Solr's filter cache. */
  public boolean hasOtherHitsThan(ResultKey equal) {
    return hits >= 0 && equal.hits >= 0 && hits != equal.hits;
  }

  /** About what it holds of the heap. */
  public long bytes() {
    bytes = bytes == 0 ? bytesOf(parts) : bytes;
    return bytes;
  }

  private static long bytesOf(Object part) {
    if (part instanceof Collection) {
      return PART_BYTES + ((Collection<?>) part).stream().mapToLong(ResultKey::bytesOf).sum();
    } else if (part instanceof ResultKey) {
      return ((ResultKey) part).bytes();
    } else if (part instanceof BytesRef) {
      return PART_BYTES + ((BytesRef) part).length;
    }
    return part instanceof Query || part instanceof String
        ? RamUsageEstimator.sizeOfObject(part)
        : PART_BYTES;
  }

  @Override
  public boolean equals(Object other) {
    return other == this
        || (other instanceof ResultKey
            && hash == ((ResultKey) other).hash
            && parts.equals(((ResultKey) other).parts));
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
