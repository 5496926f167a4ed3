package lapidary.solr.json;

import java.io.IOException;
import java.util.Map;
import java.util.function.UnaryOperator;
import lapidary.lucene.engine.Docs;
import lapidary.solr.host.SolrInternals;
import org.apache.lucene.search.Query;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.facet.FacetQuery;
import org.apache.solr.search.facet.FacetRequest;

/** A query facet, or the request's root bucket. */
final class QueryNode extends Node {
  /** Null matches the whole domain. */
  private final Query query;

  QueryNode(FacetQuery parsed, Map<?, ?> settings, Map<?, ?> members, SolrQueryRequest request) {
    super(parsed, settings, members, null, request);
    query = SolrInternals.queryOf(parsed);
  }

  /** The root, with just one of its members. */
  QueryNode(FacetRequest root, Map<?, ?> members, String only, SolrQueryRequest request) {
    super(root, Map.of(), members, only, request);
    query = null;
  }

  @Override
  NamedList<Object> answer(Context context, Refinement refinement) throws IOException {
    NamedList<Object> bucket = new SimpleOrderedMap<>();
    fill(bucket, context, refinement);
    return bucket;
  }

  void fill(NamedList<Object> bucket, Context context, Refinement refinement) throws IOException {
    Docs base = domain.docs(context);
    Docs matches = query == null ? null : context.counting.matching(query);
    UnaryOperator<Docs> filter =
        matches == null ? null : docs -> context.counting.both(docs, matches);
    Context inside =
        context.bucket(base, filter, context.cachingOf(query, domain.caching(context)));
    long count = inside.docs().size();
    if (!refinement.isKnown) {
      bucket.add("count", count);
      if (count > 0) {
        for (Map.Entry<String, Stat> stat : stats.entrySet()) {
          bucket.add(
              stat.getKey(),
              stat.getValue().ofBucket(context, inside.docs(), matches == null ? base : matches));
        }
      }
    }
    addSubFacets(bucket, inside, count == 0, refinement);
  }
}
