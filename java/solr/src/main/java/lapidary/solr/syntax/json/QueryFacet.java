package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.plan.Ask;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Node;
import lapidary.solr.compat.SolrInternals;
import org.apache.lucene.search.Query;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.search.facet.FacetQuery;

/** A facet of one bucket, which has the documents that match a query. */
final class QueryFacet extends SubFacet {
  /** Null matches the whole domain. */
  private final Query query;

  private final BucketContents contents;

  QueryFacet(FacetQuery parsed, Map<?, ?> settings, Node around, FacetTraits found) {
    super(parsed, settings, around, found);
    query = SolrInternals.queryOf(parsed);
    found.inputs.addQuery(query);
    contents = BucketContents.of(parsed, settings, node, found);
  }

  @Override
  void bind(Context around) throws IOException {
    Context own = domain.bind(around, List.of(node));
    // The engine counts a bucket's keys only where it has a condition.
    own.sources.domain(node).condition =
        query != null ? own.narrowing(query) : own.key == null ? null : own.counting.liveDocs();
    contents.bind(
        own,
        own.inBucket(query != null || own.key != null)
            .withCaching(own.cachingOf(query, own.caching)));
  }

  @Override
  void ask(Ask around, Refinement refinement) {
    around.nameBranch(contents.ask(refinement));
  }

  @Override
  NamedList<Object> write(Bucket around, Refinement refinement) {
    return contents.fill(new SimpleOrderedMap<>(), around.branch(node), refinement);
  }

  @Override
  double mostBuckets() {
    return 1 + contents.mostBuckets();
  }
}
