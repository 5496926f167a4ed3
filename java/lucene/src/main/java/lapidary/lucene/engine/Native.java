package lapidary.lucene.engine;

import lapidary.lucene.engine.Wire.Gauge;
import org.apache.lucene.index.QueryTimeout;

/**
 * The native functions. A {@code long} is a handle, which every function checks, and which {@link
 * #free} ends. A function that throws has changed nothing.
 */
final class Native {
  private Native() {}

  static native String version();

  static native void free(long handle);

  static native long openEngine(long memoryBytes, int threads, boolean vectors, boolean hugePages);

  static native void preTouch(long engine);

  /** Frees the engine, and returns the bytes that are still held. */
  static native long closeEngine(long engine);

  /** Returns a figure for each {@link Gauge}. */
  static native long[] engineUsage(long engine);

  /** A negative {@code nanosAllowed} sets no limit, and nor do null {@code limits}. */
  static native long openScope(
      long engine, int firstDoc, int[] segmentSizes, long nanosAllowed, QueryTimeout limits);

  /** Throws a {@link StoppedException} if the scope is out of time or cancelled. */
  static native void check(long scope);

  static native void cancel(long scope);

  static native void injectPanic(long scope);

  /**
   * Returns 0 unless a core is idle. Until the handle is freed, no other helper takes that core.
   */
  static native long tryHoldCore(long engine);

  /** Notes a hash, and tells whether it was noted not long ago. */
  static native boolean wasSeen(long engine, long hash);

  static native long docsFromBits(long scope, long[] bits);

  static native long docsFromList(long scope, int[] docs, int length);

  /** Each segment's bits start at a new word. */
  static native long docsFromSegments(long scope, long[] bits);

  static native int docsSize(long docs);

  static native long[] docsToBits(long scope, long docs);

  static native int[] docsToList(long scope, long docs);

  static native long sample(long scope, long docs, int size);

  static native long intersect(long scope, long left, long right);

  static native long openBlocks(long scope, long parents);

  /** Returns the parents of one segment. */
  static native long openParents(long scope, long[] bits, int docs);

  /** Returns blocks, from the parents of each segment. */
  static native long joinParents(long scope, long[] segments);

  /** Handle 0 stands for all parents, or all children, deleted ones included. */
  static native long childrenOf(long scope, long blocks, long hits, long among);

  /** With handle 0 for {@code docs} it returns all parents. */
  static native long parentsOf(long scope, long blocks, long docs);

  static native long ownersOf(long scope, long blocks, long docs);

  /** What a column would hold, without its keys and the optional bit planes. */
  static native long columnBytes(int docs, int values, int terms, boolean multiValued);

  /** Whether a column would list its documents, and have no place for the others. */
  static native boolean isSparse(int docs, int values, boolean multiValued);

  /** Returns a builder for a column of numbers. */
  static native long beginNumbers(long scope, int docs, boolean multiValued);

  /** Returns a builder for a column of ordinals. */
  static native long beginTerms(long scope, int docs, boolean multiValued, int terms);

  /** Returns a builder for a column that gets terms and no values. */
  static native long beginTermsOnly(long scope, int docs, int terms);

  static native void addTerms(long scope, long builder, byte[] bytes, int[] ends, int terms);

  static native void addValues(long scope, long builder, int[] docs, long[] values, int length);

  /** Gives one term to some ascending documents, in place of {@link #addValues}. */
  static native void addHolders(long scope, long builder, int ordinal, int[] docs, int length);

  /** Returns the column. The builder still has to be freed. */
  static native long finishColumn(long builder, boolean outlastsRequest);

  static native long openColumns(long scope, long[] columns);

  static native byte[] greatestKey(long columns);

  /** Has some columns of a field hold their keys once, before all are there for a view. */
  static native void shareKeys(long scope, long[] columns);

  static native long openView(long scope, long[] columns);

  static native long openTree(
      long scope, long view, byte[] separator, boolean depthPrefix, int levels);

  static native long docsInNode(long scope, long tree, long docs, byte[] path);

  /** Takes a view or a tree, and handle 0 for {@code blocks} where documents are counted. */
  static native long openStream(long scope, long dictionary, long blocks);

  /** Lists a segment's documents from {@code first} on, and returns how many; 0 at the end. */
  static native int nextDocs(long scope, long docs, int segment, int first, int[] next);

  static native void addToStream(
      long scope, long stream, int segment, int[] docs, int[] slots, int length);

  static native void endStreamSegment(long scope, long stream, int segment);

  static native long openWeights(long scope, long docs, double[] values);

  /**
   * Returns what {@link Outcome} reads. {@code objects} are the handles that the plan refers to.
   */
  static native byte[] answer(long scope, byte[] plan, long[] objects, KeyFilter filter);

  static native byte[] addWindows(
      long scope, byte[] shape, byte[] left, byte[] right, boolean areShares);

  static native byte[] shareWindows(long scope, byte[] shape, byte[] sum, long mask, long hash);

  /** Returns one outcome, as {@link #answer} does. */
  static native byte[] narrowWindows(
      long scope, byte[] shape, byte[] question, byte[] sum, boolean isShare, boolean isAlone);

  /** Returns a flag, and then either the merged reply or each shard's next question. */
  static native byte[] merge(
      long scope, byte[] shape, byte[] replies, int exactValues, int shortList, boolean mayProve);
}
