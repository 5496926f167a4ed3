package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.stream.Collectors;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.DistinctRecorder;
import lapidary.lucene.engine.plan.Order;
import lapidary.lucene.engine.plan.Recorder;
import lapidary.solr.schema.FacetField;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;

/** {@code unique} or {@code hll}. Where Solr estimates, it is given the values that we found. */
final class DistinctStat extends Stat {
  /** How many values a shard lists for {@code unique}. */
  private static final int MOST_LISTED = 100;

  private final FacetField field;
  private final boolean isSketch;
  private final boolean isShard;
  private final DistinctRecorder recorder = new DistinctRecorder();

  DistinctStat(FacetField field, boolean isSketch, FacetTraits found) {
    this.field = field;
    this.isSketch = isSketch;
    this.isShard = found.isShard;
    boolean isOfTerms = DistinctValues.areTerms(field);
    if (isSketch && isShard) {
      recorder.sketched = DistinctValues.hashing(field);
    } else if (isSketch && found.isMerged) {
      recorder.sketched = DistinctValues.hashing(field);
      recorder.estimated = recorder.sketched;
    } else if (found.isMerged) {
      recorder.sampled = found.sampleSize();
    } else if (isSketch && !isOfTerms) {
      recorder.estimated = DistinctValues.hashing(field);
    }
    recorder.listed = isShard && !isSketch ? MOST_LISTED : 0;
    recorder.countsField = isShard && !isSketch && isOfTerms;
  }

  @Override
  Recorder<?> recorder() {
    return recorder;
  }

  @Override
  void bind(Context context) throws IOException {
    recorder.bind(
        context.sources,
        field.load(
            context.counting, recorder.needsWholeField() ? context.wholeField() : context.demand));
  }

  @Override
  Object value(Bucket bucket, boolean swept) {
    DistinctRecorder.Distinct found = bucket.get(recorder);
    if (!isShard) {
      return found.count;
    } else if (isSketch) {
      return DistinctValues.sketch(field, found.keys);
    }
    NamedList<Object> part = new SimpleOrderedMap<>();
    part.add("unique", (int) found.count);
    boolean isOfTerms = DistinctValues.areTerms(field);
    if (isOfTerms) {
      part.add("nTerms", (int) found.keysOfField);
    }
    if (isOfTerms ? found.count > 0 : found.count <= MOST_LISTED) {
      part.add(
          "vals",
          found.keys.stream()
              .map(key -> isOfTerms ? field.value(key) : (Object) DistinctValues.stored(field, key))
              .collect(Collectors.toList()));
    }
    return part;
  }

  @Override
  Order order(boolean swept, boolean descending) {
    return recorder.order(descending);
  }
}
