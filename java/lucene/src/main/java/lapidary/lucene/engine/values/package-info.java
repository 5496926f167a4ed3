/**
 * How are DocValues read? {@code FieldValues} is the way in, and {@code Strategy} chooses between a
 * load, a reading of the hits, a stream and the fallback. {@code Windows} is the last resort.
 */
package lapidary.lucene.engine.values;
