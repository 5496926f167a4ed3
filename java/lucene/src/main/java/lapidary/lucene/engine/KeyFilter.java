package lapidary.lucene.engine;

/** Decides whether a bucket may be shown. Native code asks only about buckets that could win. */
interface KeyFilter {
  boolean accepts(int level, byte[] key);
}
