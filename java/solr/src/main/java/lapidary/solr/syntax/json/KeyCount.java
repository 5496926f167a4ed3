package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.Set;
import java.util.stream.Stream;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Node;
import lapidary.lucene.engine.plan.Shape;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.domain.ProductKey;
import lapidary.solr.plan.Facet;
import lapidary.solr.request.FacetId;
import lapidary.solr.schema.FacetField;
import lapidary.solr.search.Counting;
import lapidary.solr.search.ResultKey;

/** The {@code count} of the root bucket under {@code facet.per}. */
final class KeyCount extends Facet {
  static final String NAME = "count";

  private final ProductKey key;
  private final Shape shape = new Shape(new Node());

  KeyCount(FacetId id, ProductKey key) {
    super(id);
    this.key = key;
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public Stream<FacetField> fields() {
    return Stream.of(key.field);
  }

  @Override
  public ProductKey key() {
    return key;
  }

  @Override
  public boolean isSolrs() {
    return false;
  }

  @Override
  protected Demand.Fallback fallback() {
    return Demand.Fallback.NONE;
  }

  @Override
  protected boolean isAdditive() {
    return false;
  }

  @Override
  protected void addInputs(ResultKey inputs) {
    inputs.addKey(key.key(Set.of()));
  }

  @Override
  protected Sources sources(Counting counting, Demand demand) throws IOException {
    Docs variants = key.counted(counting, counting.docs(key.documents(Set.of())));
    Sources sources = new Sources(key.tally(counting, variants, demand.on(variants)));
    // The engine counts a bucket's keys only where it has a condition.
    sources.domain(shape.root()).condition = variants;
    return sources;
  }

  @Override
  public Object result(Bucket root) {
    return root.count;
  }
}
