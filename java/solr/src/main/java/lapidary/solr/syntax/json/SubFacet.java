package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.Collections;
import java.util.Map;
import lapidary.lucene.engine.Wire;
import lapidary.lucene.engine.plan.Ask;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Node;
import lapidary.solr.request.SolrFallback;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.search.facet.FacetQuery;
import org.apache.solr.search.facet.FacetRange;
import org.apache.solr.search.facet.FacetRequest;

/**
 * A facet within a bucket, which may be the root. It is one or more branches of that bucket's node.
 */
abstract class SubFacet {
  final DomainSettings domain;

  /** The branch that has the facet's buckets. */
  final Node node;

  final boolean showsInEmptyBucket;

  SubFacet(FacetRequest parsed, Map<?, ?> settings, Node around, FacetTraits found) {
    domain = new DomainSettings(settings, found);
    node = around.branch();
    showsInEmptyBucket = parsed.canProduceFromEmpty();
  }

  static SubFacet of(FacetRequest parsed, Object json, Node around, FacetTraits found) {
    // Each facet takes a branch and its buckets.
    SolrFallback.when(2 * (found.depth + 1) > Wire.MAX_DEPTH, "facets nested this deeply");
    Map<?, ?> settings = settings(json);
    if (parsed instanceof FacetQuery) {
      return new QueryFacet((FacetQuery) parsed, settings, around, found);
    } else if (parsed instanceof FacetRange) {
      return new RangeFacet(parsed, settings, around, found);
    }
    SolrFallback.when(!(parsed instanceof org.apache.solr.search.facet.FacetField), "a heatmap");
    return new TermsFacet(parsed, settings, around, found);
  }

  /** Takes either of {@code {type: terms, field: f}} and {@code {terms: {field: f}}}. */
  static Map<?, ?> settings(Object json) {
    Map<?, ?> facet = (Map<?, ?>) json;
    Object body = facet.size() == 1 ? facet.values().iterator().next() : facet;
    return body instanceof Map ? (Map<?, ?>) body : Collections.singletonMap("field", body);
  }

  abstract void bind(Context around) throws IOException;

  /** Names under the enclosing bucket what a coordinator wants of this facet. */
  abstract void ask(Ask around, Refinement refinement);

  abstract NamedList<Object> write(Bucket around, Refinement refinement);

  /** The most buckets that it and the facets in it can have, under one bucket. */
  abstract double mostBuckets();
}
