package lapidary.lucene.engine;

import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.BytesRefIterator;

/** Copies one field of one segment, or of a window of it, into a native column, in large blocks. */
final class ColumnLoader {
  private static final int BLOCK = 4096;
  private static final int TERM_BYTES = 1 << 16;
  private static final int DOCS_BETWEEN_CHECKS = 1 << 14;

  /** A load so far. Requests with little time allowed finish a large column between them. */
  static final class Progress {
    long builder;
    private int nextDoc;
    private int terms;
  }

  private final Session session;
  private final LeafReader segment;

  /** The documents to load, as the DocValues number them. */
  private final int start;

  private final int end;
  private final int[] docs = new int[BLOCK];
  private final long[] values = new long[BLOCK];
  private int buffered;
  private Progress progress = new Progress();

  ColumnLoader(Session session, LeafReader segment) {
    this.session = session;
    this.segment = segment;
    this.start = segment instanceof WindowReader ? ((WindowReader) segment).start : 0;
    this.end = start + segment.maxDoc();
    progress.nextDoc = start;
  }

  /** Returns the column's handle. If the session stops, the resident keeps what is done. */
  long load(IndexField field, Residents.Resident resident) throws IOException {
    long began = System.nanoTime();
    progress = Objects.requireNonNullElse(resident.unfinished, progress);
    resident.unfinished = null;
    try {
      addField(field);
      long column = finish();
      session.engine.residents.columnLoads.increment();
      return column;
    } catch (StoppedException e) {
      resident.unfinished = progress;
      throw e;
    } finally {
      if (resident.unfinished == null) {
        freeBuilder();
      }
      session.engine.residents.columnLoadNanos.add(System.nanoTime() - began);
    }
  }

  /** Takes this segment's part of what {@link FieldView#ofValues} is given. */
  long load(int docBase, int[] allDocs, long[] allValues, int length, List<BytesRef> terms)
      throws IOException {
    begin(false, terms == null ? -1 : terms.size());
    try {
      int first = Arrays.binarySearch(allDocs, 0, length, docBase);
      for (int i = first < 0 ? -first - 1 : first;
          i < length && allDocs[i] < docBase + end - start;
          i++) {
        add(allDocs[i] - docBase + start, allValues[i]);
      }
      if (terms != null) {
        addTerms(terms.iterator()::next, terms.size());
      }
      return finish();
    } finally {
      freeBuilder();
    }
  }

  private void addField(IndexField field) throws IOException {
    FieldInfo info = segment.getFieldInfos().fieldInfo(field.name);
    DocValuesType type = info == null ? DocValuesType.NONE : info.getDocValuesType();
    if (type == DocValuesType.NONE) {
      begin(false, 0);
    } else if (field.numbers == null && segment instanceof WindowReader) {
      addUsedTerms(field.name);
    } else if (field.numbers == null) {
      addAllTerms(DocValues.getSortedSet(segment, field.name));
    } else if (type == DocValuesType.SORTED_SET) {
      SortedSetDocValues terms = segment.getSortedSetDocValues(field.name);
      long[] numbers = new long[Math.toIntExact(terms.getValueCount())];
      for (int ordinal = 0; ordinal < numbers.length; ordinal++) {
        numbers[ordinal] = field.numbers.fromTerm(terms.lookupOrd(ordinal));
      }
      begin(true, -1);
      addOrdinals(terms, ordinal -> numbers[(int) ordinal]);
    } else {
      addNumbers(
          DocValues.getSortedNumeric(segment, field.name),
          type == DocValuesType.NUMERIC ? field.numbers::fromSingleValue : value -> value);
    }
  }

  private void addAllTerms(SortedSetDocValues multi) throws IOException {
    SortedDocValues single = DocValues.unwrapSingleton(multi);
    int count = Math.toIntExact(multi.getValueCount());
    begin(single == null, count);
    if (single == null) {
      addOrdinals(multi, ordinal -> ordinal);
    } else {
      for (int doc = first(single); reach(doc); doc = single.nextDoc()) {
        add(doc, single.ordValue());
      }
    }
    if (progress.terms < count) {
      TermsEnum terms = multi.termsEnum();
      if (progress.terms > 0) {
        terms.seekExact(progress.terms - 1);
      }
      addTerms(terms, count);
    }
  }

  /** A window holds only the terms of its own documents. */
  private void addUsedTerms(String field) throws IOException {
    SortedSetDocValues terms = DocValues.getSortedSet(segment, field);
    boolean multiValued = DocValues.unwrapSingleton(terms) == null;
    IntStream.Builder seen = IntStream.builder();
    for (int doc = terms.advance(start); doc < end; doc = terms.nextDoc()) {
      for (long ordinal = terms.nextOrd(); ordinal >= 0; ordinal = terms.nextOrd()) {
        seen.add((int) ordinal);
      }
    }
    int[] used = seen.build().distinct().sorted().toArray();
    begin(multiValued, used.length);
    addOrdinals(
        DocValues.getSortedSet(segment, field),
        ordinal -> Arrays.binarySearch(used, (int) ordinal));
    Iterator<Integer> ordinals = Arrays.stream(used).iterator();
    addTerms(() -> terms.lookupOrd(ordinals.next()), used.length);
  }

  /** Reads to the last ordinal, since an uninverted field's {@code docValueCount} counts bytes. */
  private void addOrdinals(SortedSetDocValues terms, LongUnaryOperator map) throws IOException {
    for (int doc = first(terms); reach(doc); doc = terms.nextDoc()) {
      for (long ordinal = terms.nextOrd(); ordinal >= 0; ordinal = terms.nextOrd()) {
        add(doc, map.applyAsLong(ordinal));
      }
    }
  }

  private void addNumbers(SortedNumericDocValues numbers, LongUnaryOperator decode)
      throws IOException {
    begin(DocValues.unwrapSingleton(numbers) == null, -1);
    for (int doc = first(numbers); reach(doc); doc = numbers.nextDoc()) {
      for (int left = numbers.docValueCount(); left > 0; left--) {
        add(doc, decode.applyAsLong(numbers.nextValue()));
      }
    }
  }

  /** A negative count of terms begins a column of numbers. */
  private void begin(boolean multiValued, int terms) {
    if (progress.builder == 0) {
      progress.builder =
          session.withRoom(
              () ->
                  terms < 0
                      ? Native.beginNumbers(session.scope, end - start, multiValued)
                      : Native.beginTerms(session.scope, end - start, multiValued, terms));
    }
  }

  private int first(DocIdSetIterator withValues) throws IOException {
    return progress.nextDoc < end ? withValues.advance(progress.nextDoc) : end;
  }

  /** Whether a document is to be loaded. A load stops only here, between two documents. */
  private boolean reach(int doc) {
    if (doc >= end || doc - progress.nextDoc >= DOCS_BETWEEN_CHECKS) {
      flush();
      progress.nextDoc = doc;
      session.check();
    }
    return doc < end;
  }

  private void add(int doc, long value) {
    docs[buffered] = doc - start;
    values[buffered] = value;
    if (++buffered == BLOCK) {
      flush();
    }
  }

  private void flush() {
    session.runWithRoom(
        () -> Native.addValues(session.scope, progress.builder, docs, values, buffered));
    buffered = 0;
  }

  private void addTerms(BytesRefIterator terms, int count) throws IOException {
    BytesRefBuilder bytes = new BytesRefBuilder();
    int[] ends = new int[BLOCK];
    int pending = 0;
    while (progress.terms < count) {
      bytes.append(terms.next());
      ends[pending++] = bytes.length();
      if (pending == BLOCK || bytes.length() >= TERM_BYTES || progress.terms + pending == count) {
        int length = pending;
        session.runWithRoom(
            () -> Native.addTerms(session.scope, progress.builder, bytes.bytes(), ends, length));
        progress.terms += pending;
        bytes.clear();
        pending = 0;
        session.check();
      }
    }
  }

  private long finish() {
    flush();
    return session.withRoom(() -> Native.finishColumn(progress.builder));
  }

  private void freeBuilder() {
    if (progress.builder != 0) {
      Native.free(progress.builder);
    }
  }
}
