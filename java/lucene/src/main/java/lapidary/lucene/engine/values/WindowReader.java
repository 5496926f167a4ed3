package lapidary.lucene.engine.values;

import java.io.IOException;
import java.io.UncheckedIOException;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.FixedBitSet;

/**
 * Consecutive documents of one segment, numbered from 0, for a {@link Session} that cannot afford
 * whole columns. Nothing is cached on it. It is no reader for other code: only its size is
 * narrowed.
 */
public final class WindowReader extends FilterLeafReader {
  final int start;
  private final int size;
  private final LeafReaderContext segment;

  /** Takes the segment's documents from {@code start} to before {@code end}. */
  public WindowReader(LeafReaderContext segment, int start, int end) {
    super(ColumnLoader.withoutLimits(segment.reader()));
    this.segment = segment;
    this.start = start;
    this.size = end - start;
  }

  public LeafReaderContext segment() {
    return segment;
  }

  /** The whole index's number for document 0. */
  public int firstDoc() {
    return segment.docBase + start;
  }

  public FixedBitSet slice(BitSetProducer producer) throws IOException {
    BitSet bits = producer.getBitSet(segment);
    return bits instanceof FixedBitSet
        ? slice((FixedBitSet) bits, 0)
        : slice(bits == null ? null : new BitSetIterator(bits, 0));
  }

  /** The window's part of some bits, among which the segment's start at {@code base}. */
  public FixedBitSet slice(FixedBitSet bits, int base) {
    long[] all = bits.getBits();
    long[] part = new long[FixedBitSet.bits2words(size)];
    int first = (base + start) / Long.SIZE;
    int shift = (base + start) % Long.SIZE;
    for (int word = first; word < Math.min(all.length, first + part.length); word++) {
      long next = word + 1 < all.length ? all[word + 1] : 0;
      part[word - first] = all[word] >>> shift | next << 1 << (Long.SIZE - 1 - shift);
    }
    if (size % Long.SIZE != 0) {
      part[part.length - 1] &= (1L << size) - 1;
    }
    return new FixedBitSet(part, size);
  }

  /** The window's part of some documents of the segment, which are null for none. */
  public FixedBitSet slice(DocIdSetIterator docs) {
    FixedBitSet part = new FixedBitSet(size);
    try {
      for (int doc = docs == null ? start + size : docs.advance(start);
          doc < start + size;
          doc = docs.nextDoc()) {
        part.set(doc - start);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return part;
  }

  @Override
  public int maxDoc() {
    return size;
  }

  @Override
  public boolean hasDeletions() {
    return in.hasDeletions();
  }

  @Override
  public CacheHelper getCoreCacheHelper() {
    return null;
  }

  @Override
  public CacheHelper getReaderCacheHelper() {
    return null;
  }
}
