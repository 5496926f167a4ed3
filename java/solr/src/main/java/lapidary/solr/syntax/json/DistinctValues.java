package lapidary.solr.syntax.json;

import java.util.List;
import lapidary.lucene.engine.Wire.Hashing;
import lapidary.lucene.engine.values.IndexField;
import lapidary.solr.schema.FacetField;
import lapidary.solr.schema.NumberKind;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.solr.common.util.Hash;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.search.facet.HLLAgg;
import org.apache.solr.util.hll.HLL;

/** Distinct values in the forms that Solr's shards send. */
final class DistinctValues {
  private DistinctValues() {}

  static Object sketch(FacetField field, List<BytesRef> keys) {
    if (keys.isEmpty()) {
      return HLLAgg.NO_VALUES;
    }
    HLL sketch = new HLLAgg.HLLFactory().getHLL();
    keys.forEach(key -> sketch.addRaw(hash(field, key)));
    NamedList<Object> result = new SimpleOrderedMap<>();
    result.add("hll", sketch.toBytes());
    return result;
  }

  static Hashing hashing(FacetField field) {
    if (field.numbers == null) {
      return Hashing.TERM;
    } else if (areTerms(field)) {
      return field.numbers == NumberKind.INT || field.numbers == NumberKind.FLOAT
          ? Hashing.NARROW_TRIE_TERM
          : Hashing.WIDE_TRIE_TERM;
    }
    // Solr hashes what is stored, which is sortable only in a multi-valued field.
    return field.isMultiValued() ? Hashing.INTEGER : Hashing.valueOf(field.numberType().name());
  }

  /** Whether Solr tells the values apart as terms, rather than as stored numbers. */
  static boolean areTerms(FacetField field) {
    return field.numbers == null
        || (field.isMultiValued() && !field.schemaField.getType().isPointField());
  }

  /** The conversion between stored and sortable bits is its own inverse. */
  static long stored(FacetField field, BytesRef key) {
    long sortable = IndexField.number(key);
    return field.isMultiValued() ? sortable : field.numbers.fromSingleValue(sortable);
  }

  private static long hash(FacetField field, BytesRef key) {
    SchemaField schemaField = field.schemaField;
    BytesRef term = key;
    if (!areTerms(field)) {
      return Hash.fmix64(stored(field, key));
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
