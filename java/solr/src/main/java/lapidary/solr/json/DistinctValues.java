package lapidary.solr.json;

import java.util.List;
import lapidary.lucene.engine.IndexField;
import lapidary.lucene.engine.Sweep;
import lapidary.solr.facet.FacetField;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.solr.common.util.Hash;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.search.facet.HLLAgg;
import org.apache.solr.util.hll.HLL;

/** A shard's {@code numBuckets}: a sketch of its values, hashed as Solr's shards hash them. */
final class DistinctValues {
  private DistinctValues() {}

  static Object sketch(FacetField field, List<Sweep.Row> rows) {
    if (rows.isEmpty()) {
      return HLLAgg.NO_VALUES;
    }
    HLL sketch = new HLLAgg.HLLFactory().getHLL();
    rows.forEach(row -> sketch.addRaw(hash(field, row.key)));
    NamedList<Object> result = new SimpleOrderedMap<>();
    result.add("hll", sketch.toBytes());
    return result;
  }

  private static long hash(FacetField field, BytesRef key) {
    SchemaField schemaField = field.schemaField;
    BytesRef term = key;
    if (field.numbers != null && !schemaField.multiValued()) {
      // The conversion between stored and sortable bits is its own inverse.
      return Hash.fmix64(field.numbers.fromSingleValue(IndexField.number(key)));
    } else if (schemaField.getType().isPointField()) {
      return Hash.fmix64(IndexField.number(key));
    } else if (field.numbers != null) {
      BytesRefBuilder indexed = new BytesRefBuilder();
      schemaField.getType().readableToIndexed(field.label(key), indexed);
      term = indexed.get();
    }
    Hash.LongPair hash = new Hash.LongPair();
    Hash.murmurhash3_x64_128(term.bytes, term.offset, term.length, 0, hash);
    return hash.val1;
  }
}
