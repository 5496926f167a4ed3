package lapidary.lucene.engine.jni;

/** Decides which buckets may be shown. Native code asks only about buckets that could win. */
public interface KeyFilter {
  /** Key {@code i} ends at {@code keys[ends[i]]}. Sets its verdict to 1 if it may be shown. */
  void judge(int facet, int node, byte[] keys, int[] ends, byte[] verdicts);
}
