package lapidary.lucene.engine;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.BytesRefIterator;

/** Copies one field of one segment from DocValues into a native column, in large blocks. */
final class ColumnLoader {
  private static final int BLOCK = 4096;
  private static final int TERM_BYTES = 1 << 16;

  private final Session session;
  private final LeafReader segment;
  private final int[] docs = new int[BLOCK];
  private final long[] values = new long[BLOCK];
  private int buffered;
  private long builder;

  ColumnLoader(Session session, LeafReader segment) {
    this.session = session;
    this.segment = segment;
  }

  /** Returns the column's handle. */
  long load(IndexField field) throws IOException {
    try {
      FieldInfo info = segment.getFieldInfos().fieldInfo(field.name);
      DocValuesType type = info == null ? DocValuesType.NONE : info.getDocValuesType();
      if (type == DocValuesType.NONE) {
        addOrdinals(DocValues.emptySortedSet());
      } else if (field.numbers == null) {
        addOrdinals(DocValues.getSortedSet(segment, field.name));
      } else if (type == DocValuesType.SORTED_SET) {
        addNumberTerms(segment.getSortedSetDocValues(field.name), field.numbers);
      } else {
        LongUnaryOperator decode =
            type == DocValuesType.NUMERIC ? field.numbers::fromSingleValue : value -> value;
        addNumbers(DocValues.getSortedNumeric(segment, field.name), decode);
      }
      return finish();
    } finally {
      session.free(builder);
    }
  }

  /** Takes this segment's part of what {@link FieldView#ofValues} is given. */
  long load(int docBase, int[] allDocs, long[] allValues, int length, List<BytesRef> terms)
      throws IOException {
    int size = segment.maxDoc();
    builder =
        session.own(
            () ->
                terms == null
                    ? Native.beginNumbers(session.scope, size, false)
                    : Native.beginTerms(session.scope, size, false, terms.size()));
    try {
      int first = Arrays.binarySearch(allDocs, 0, length, docBase);
      for (int i = first < 0 ? -first - 1 : first; i < length && allDocs[i] < docBase + size; i++) {
        add(allDocs[i] - docBase, allValues[i]);
      }
      if (terms != null) {
        addTerms(terms.iterator()::next, terms.size());
      }
      return finish();
    } finally {
      session.free(builder);
    }
  }

  private long finish() {
    flush();
    return session.withRoom(() -> Native.finishColumn(builder));
  }

  private void addOrdinals(SortedSetDocValues multi) throws IOException {
    SortedDocValues single = DocValues.unwrapSingleton(multi);
    int terms = Math.toIntExact(multi.getValueCount());
    builder =
        session.own(
            () -> Native.beginTerms(session.scope, segment.maxDoc(), single == null, terms));
    if (terms == 0) {
      return;
    }
    if (single != null) {
      for (int doc = single.nextDoc();
          doc != DocIdSetIterator.NO_MORE_DOCS;
          doc = single.nextDoc()) {
        add(doc, single.ordValue());
      }
    } else {
      for (int doc = multi.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = multi.nextDoc()) {
        for (int left = multi.docValueCount(); left > 0; left--) {
          add(doc, multi.nextOrd());
        }
      }
    }
    addTerms(multi.termsEnum(), terms);
  }

  private void addNumbers(SortedNumericDocValues numbers, LongUnaryOperator decode)
      throws IOException {
    boolean multiValued = DocValues.unwrapSingleton(numbers) == null;
    builder = session.own(() -> Native.beginNumbers(session.scope, segment.maxDoc(), multiValued));
    for (int doc = numbers.nextDoc();
        doc != DocIdSetIterator.NO_MORE_DOCS;
        doc = numbers.nextDoc()) {
      for (int left = numbers.docValueCount(); left > 0; left--) {
        add(doc, decode.applyAsLong(numbers.nextValue()));
      }
    }
  }

  private void addNumberTerms(SortedSetDocValues terms, IndexField.Numbers encoding)
      throws IOException {
    long[] numbers = new long[Math.toIntExact(terms.getValueCount())];
    for (int ordinal = 0; ordinal < numbers.length; ordinal++) {
      numbers[ordinal] = encoding.fromTerm(terms.lookupOrd(ordinal));
    }
    builder = session.own(() -> Native.beginNumbers(session.scope, segment.maxDoc(), true));
    for (int doc = terms.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = terms.nextDoc()) {
      for (int left = terms.docValueCount(); left > 0; left--) {
        add(doc, numbers[(int) terms.nextOrd()]);
      }
    }
  }

  private void add(int doc, long value) {
    docs[buffered] = doc;
    values[buffered] = value;
    if (++buffered == BLOCK) {
      flush();
    }
  }

  private void flush() {
    session.runWithRoom(() -> Native.addValues(session.scope, builder, docs, values, buffered));
    buffered = 0;
  }

  private void addTerms(BytesRefIterator terms, int count) throws IOException {
    BytesRefBuilder bytes = new BytesRefBuilder();
    int[] ends = new int[BLOCK];
    int pending = 0;
    for (int left = count; left > 0; left--) {
      bytes.append(terms.next());
      ends[pending++] = bytes.length();
      if (pending == BLOCK || bytes.length() >= TERM_BYTES || left == 1) {
        int length = pending;
        session.runWithRoom(
            () -> Native.addTerms(session.scope, builder, bytes.bytes(), ends, length));
        bytes.clear();
        pending = 0;
      }
    }
  }
}
