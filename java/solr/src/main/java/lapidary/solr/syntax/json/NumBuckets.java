package lapidary.solr.syntax.json;

import java.io.IOException;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.DistinctRecorder;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.Node;

/**
 * The {@code numBuckets} of a terms facet: a branch beside it, with the field's distinct values.
 */
final class NumBuckets {
  final Node node;
  private final TermsSettings settings;
  private final DistinctRecorder values = new DistinctRecorder();

  NumBuckets(TermsSettings settings, Node node, int sampleSize) {
    this.settings = settings;
    this.node = node.record(values);
    if (settings.isShard) {
      values.sketched = DistinctValues.hashing(settings.field);
    } else {
      values.sampled = sampleSize;
      values.prefix = settings.prefix;
      values.takesAll = settings.minCount == 0;
    }
  }

  boolean needsWholeField() {
    return values.needsWholeField();
  }

  /** With a prefix, a shard sketches all the values of the documents that have one with it. */
  void bind(Context own, FieldView view) throws IOException {
    values.bind(own.sources, view);
    if (settings.isShard && settings.prefixQuery() != null) {
      own.sources.domain(node).condition = own.narrowing(settings.prefixQuery());
    }
  }

  Object value(Bucket around) {
    DistinctRecorder.Distinct found = around.branch(node).get(values);
    return settings.isShard
        ? DistinctValues.sketch(settings.field, found.keys)
        : (Object) found.count;
  }
}
