package lapidary.lucene.engine.values;

import java.io.IOException;
import lapidary.lucene.engine.cache.NativeCache;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.BytesRefIterator;

/** Hands a segment's values and terms to a native builder, in large batches. */
final class ColumnWriter {
  /** The count of terms of a column of numbers. */
  static final int NUMBERS = -1;

  private static final int BATCH = 4096;
  private static final int TERM_BYTES = 1 << 16;

  /** A column so far. Requests with little time allowed finish a large one between them. */
  static final class Draft implements NativeCache.Unfinished {
    int nextDoc;
    int termsWithHolders;
    int terms;
    private long builder;

    @Override
    public void discard() {
      if (builder != 0) {
        Native.free(builder);
      }
    }
  }

  private final Session session;
  private final Draft draft;
  private final int maxDoc;
  private final int[] docs;
  private final long[] values;
  private int buffered;

  /** {@code expectedDocs} only sizes the batches. */
  ColumnWriter(Session session, Draft draft, int maxDoc, int expectedDocs) {
    this.session = session;
    this.draft = draft;
    this.maxDoc = maxDoc;
    docs = new int[(int) Math.min(BATCH, 16 + 4L * expectedDocs)];
    values = new long[docs.length];
  }

  void begin(boolean multiValued, int terms) {
    if (draft.builder == 0) {
      draft.builder =
          session.withRoom(
              () ->
                  terms == NUMBERS
                      ? Native.beginNumbers(session.scope, maxDoc, multiValued)
                      : Native.beginTerms(session.scope, maxDoc, multiValued, terms));
    }
  }

  void beginTermsOnly(int terms) {
    if (draft.builder == 0) {
      draft.builder = session.withRoom(() -> Native.beginTermsOnly(session.scope, maxDoc, terms));
    }
  }

  void add(int doc, long value) {
    docs[buffered] = doc;
    values[buffered] = value;
    if (++buffered == docs.length) {
      flush();
    }
  }

  /**
   * Adds documents from the current one on until the batch is full, and returns the next. The loop
   * is a method of its own so that a JVM which has just started compiles it soon.
   */
  int fill(SortedDocValues terms, int current) throws IOException {
    int doc = current;
    int length = buffered;
    for (; doc < maxDoc && length < docs.length; doc = terms.nextDoc()) {
      docs[length] = doc;
      values[length++] = terms.ordValue();
    }
    buffered = length;
    return doc;
  }

  /** The same, for up to half a batch and the rest of that document. */
  int fill(SortedSetDocValues terms, int current) throws IOException {
    DocOrdinals ordinals = new DocOrdinals(terms);
    int doc = current;
    for (int added = 0; doc < maxDoc && added < docs.length / 2; doc = terms.nextDoc()) {
      for (long ordinal = ordinals.first(); ordinal >= 0; ordinal = ordinals.next(), added++) {
        add(doc, ordinal);
      }
    }
    return doc;
  }

  void flush() {
    session.runWithRoom(
        () -> Native.addValues(session.scope, draft.builder, docs, values, buffered));
    buffered = 0;
  }

  /** Gives a term to all the documents of its postings. */
  void addHolders(int ordinal, DocIdSetIterator holders) throws IOException {
    for (int length = docs.length; length == docs.length; ) {
      int filled = fill(holders);
      session.runWithRoom(
          () -> Native.addHolders(session.scope, draft.builder, ordinal, docs, filled));
      length = filled;
    }
  }

  private int fill(DocIdSetIterator holders) throws IOException {
    int length = 0;
    while (length < docs.length && (docs[length] = holders.nextDoc()) < maxDoc) {
      length++;
    }
    return length;
  }

  /** Adds terms until the draft has {@code count}. */
  void addTerms(BytesRefIterator terms, int count) throws IOException {
    BytesRefBuilder bytes = new BytesRefBuilder();
    int[] ends = new int[Math.min(BATCH, count)];
    while (draft.terms < count) {
      int length = fill(terms, Math.min(ends.length, count - draft.terms), bytes, ends);
      session.runWithRoom(
          () -> Native.addTerms(session.scope, draft.builder, bytes.bytes(), ends, length));
      draft.terms += length;
      session.check();
    }
  }

  private static int fill(BytesRefIterator terms, int most, BytesRefBuilder bytes, int[] ends)
      throws IOException {
    bytes.clear();
    int length = 0;
    while (length < most && bytes.length() < TERM_BYTES) {
      bytes.append(terms.next());
      ends[length++] = bytes.length();
    }
    return length;
  }

  /** Returns the column's handle. The draft still has to be discarded. */
  long finish(boolean outlastsRequest) {
    flush();
    return session.withRoom(() -> Native.finishColumn(draft.builder, outlastsRequest));
  }
}
