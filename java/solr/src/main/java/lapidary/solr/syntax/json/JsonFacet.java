package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import lapidary.lucene.engine.Wire.Exactness;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Node;
import lapidary.lucene.engine.plan.Question;
import lapidary.lucene.engine.plan.Shape;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.component.Difference;
import lapidary.solr.domain.Domains;
import lapidary.solr.domain.ProductKey;
import lapidary.solr.plan.Facet;
import lapidary.solr.request.FacetId;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import lapidary.solr.search.Counting;
import lapidary.solr.search.Demands;
import lapidary.solr.search.ResultKey;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.facet.FacetRequest;

/** One top-level facet or statistic: the root bucket, with that as its only member. */
final class JsonFacet extends Facet {
  final FacetTraits found;
  private final ResponseBuilder rb;
  private final BucketContents contents;
  private final Object text;
  private final Shape shape;
  private final Refinement refinement;
  private final Question question;

  JsonFacet(FacetId id, FacetRequest root, ResponseBuilder rb, FacetTraits found) {
    super(id);
    this.rb = rb;
    this.found = found;
    Object json = rb.req.getJSON() == null ? null : rb.req.getJSON().get("facet");
    SolrFallback.when(!(json instanceof Map), "facet.version=2");
    SolrFallback.when(id.key.equals("count"), "a facet named count");

    text = ((Map<?, ?>) json).get(id.key);
    Node node = new Node();
    contents = new BucketContents(root, (Map<?, ?>) json, Set.of(id.key), node, found);
    shape = new Shape(node);
    shape.maxBuckets = found.limits.bucketsLeft();
    shape.looksBeyond = found.looksBeyond;

    if (found.uninverts && !found.isMerged && isSolrs() && !found.hasPercentiles) {
      Demands.spareUninverting(rb.req);
    }
    refinement = found.isMerged ? Refinement.NONE : Refinement.of(rb.req.getParams());
    question =
        refinement.namesBuckets()
            ? Question.part(shape, contents.ask(refinement))
            : Question.whole(shape);
  }

  /** Whether a refinement is about other facets only. */
  boolean isIdle() {
    return refinement.isKnown && (contents.facets.isEmpty() || refinement.under(id.key) == null);
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public boolean isSolrs() {
    return found.key == null;
  }

  @Override
  public ProductKey key() {
    return found.key;
  }

  @Override
  public Set<String> excludedTags() {
    return found.excludedTags;
  }

  @Override
  public boolean hasOwnDomain() {
    return found.hasQueryDomain;
  }

  @Override
  public Exactness exactness() {
    return found.exactness;
  }

  @Override
  public boolean hasPercentiles() {
    return found.hasPercentiles;
  }

  @Override
  protected Question question() {
    return question;
  }

  @Override
  public Stream<FacetField> fields() {
    return found.key == null
        ? found.fields.stream()
        : Stream.concat(found.fields.stream(), Stream.of(found.key.field));
  }

  /** Solr's percentiles are estimates, and it would fill the heap with nested buckets. */
  @Override
  protected Demand.Fallback fallback() {
    boolean isNested = shape.depth() > 2;
    if (!isSolrs() || found.hasPercentiles || mayFillSolrsHeap()) {
      return Demand.Fallback.NONE;
    }
    return isNested
        ? Demand.Fallback.NESTED
        : found.fields.size() > contents.facets.size()
            ? Demand.Fallback.STATISTICS
            : Demand.Fallback.COUNTS;
  }

  @Override
  protected boolean isAdditive() {
    return (found.isMerged || fallback() == Demand.Fallback.NONE)
        && shape.isAdditive()
        && !found.hasBlocks
        && found.key == null;
  }

  @Override
  protected boolean mayFillSolrsHeap() {
    return shape.depth() > 2 && contents.mostBuckets() > shape.maxBuckets;
  }

  @Override
  protected void addInputs(ResultKey inputs) {
    inputs.add(String.valueOf(text)).add(found.isShard).addKey(found.inputs);
    // A facet that lifts filters is shown whatever the hits are, and owes nothing to them.
    inputs.addKey(domain(found.liftedAtTop));
    for (Set<String> tags : found.liftedBelow) {
      inputs.addKey(domain(tags)).add(Domains.of(rb).areTagsInUse(tags));
    }
  }

  private ResultKey domain(Set<String> excluded) {
    return found.key == null ? Domains.of(rb).key(excluded, null) : found.key.key(excluded);
  }

  @Override
  protected Sources sources(Counting counting, Demand demand) throws IOException {
    Context root = Context.root(rb, counting, demand, found);
    root.isOnlyCounted =
        !found.isMerged
            && isSolrs()
            && shape.depth() == 1
            && found.fields.isEmpty()
            && !found.hasBackground
            && !found.hasBlocks;
    contents.bind(root, root);
    return root.sources;
  }

  /** Null where Solr shows nothing. */
  @Override
  public Object result(Bucket root) {
    return charged(contents.fill(new SimpleOrderedMap<>(), root, refinement).get(id.key));
  }

  /** Tells an audit where Solr's answer may differ without either being wrong. */
  void tolerateIn(Difference comparison, String section) {
    comparison.sums.addAll(found.sums);
    if (found.hasPercentiles || found.isStreamed) {
      comparison.exemptPaths.add(section + "/" + id.key);
    }
    if (found.isShard) {
      // Solr lists numbers in the order of a hash table, and knows the terms only once it has read
      // one.
      comparison.exemptKeys.addAll(List.of("vals", "nTerms"));
    }
  }

  /** Charges a result's buckets to the request's limits, whoever has counted them. */
  Object charged(Object result) {
    found.limits.spendBuckets(bucketsIn(result));
    return result;
  }

  private static long bucketsIn(Object part) {
    long buckets = 0;
    for (int i = 0; part instanceof NamedList && i < ((NamedList<?>) part).size(); i++) {
      Object member = ((NamedList<?>) part).getVal(i);
      if (member instanceof List && "buckets".equals(((NamedList<?>) part).getName(i))) {
        for (Object bucket : (List<?>) member) {
          buckets += 1 + bucketsIn(bucket);
        }
      } else {
        buckets += bucketsIn(member);
      }
    }
    return buckets;
  }
}
