package lapidary.solr.search;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.Bits;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.SortedIntDocSet;

/** The live documents of some short postings lists, in order and each once. */
final class MergedPostings {
  private int[] docs;
  private int size;

  MergedPostings(int expected) {
    docs = new int[expected];
  }

  /** Takes the segments in their order. */
  void add(LeafReaderContext segment, List<PostingsEnum> postings) throws IOException {
    // The longest list then passes through only one merge.
    postings.sort(Comparator.comparingLong(PostingsEnum::cost));
    int start = size;
    for (PostingsEnum more : postings) {
      int[] earlier = ArrayUtil.copyOfSubArray(docs, start, size);
      size = start;
      merge(earlier, more);
    }
    Bits live = segment.reader().getLiveDocs();
    int end = size;
    size = start;
    for (int at = start; at < end; at++) {
      int doc = docs[at];
      docs[size] = segment.docBase + doc;
      size += live == null || live.get(doc) ? 1 : 0;
    }
  }

  private void merge(int[] earlier, PostingsEnum more) throws IOException {
    int at = 0;
    for (int doc = more.nextDoc(); ; doc = more.nextDoc()) {
      for (; at < earlier.length && earlier[at] <= doc; at++) {
        if (earlier[at] < doc) {
          append(earlier[at]);
        }
      }
      if (doc == DocIdSetIterator.NO_MORE_DOCS) {
        return;
      }
      append(doc);
    }
  }

  /** A list's cost is only promised to be an estimate. */
  private void append(int doc) {
    if (size == docs.length) {
      docs = ArrayUtil.grow(docs);
    }
    docs[size++] = doc;
  }

  DocSet toDocSet() {
    return new SortedIntDocSet(docs, size);
  }
}
