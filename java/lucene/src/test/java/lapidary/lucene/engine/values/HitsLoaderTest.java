package lapidary.lucene.engine.values;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import lapidary.lucene.engine.TestIndex;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.Level;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.SortedNumericDocValuesField;
import org.apache.lucene.document.SortedSetDocValuesField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.BytesRef;
import org.junit.Test;

/** Reading only the hits' values, from every kind of DocValues. */
public class HitsLoaderTest {
  private static final int DOCS = 9_000;
  private static final IndexField.Numbers PLAIN =
      new IndexField.Numbers() {
        @Override
        public long fromSingleValue(long stored) {
          return stored;
        }

        @Override
        public long fromTerm(BytesRef term) {
          return IndexField.number(term);
        }
      };

  private final Random random = new Random(12);
  private final List<long[]> values = new ArrayList<>();

  @Test
  public void countsAsAPlainMapDoes() throws IOException {
    IndexWriterConfig config =
        new IndexWriterConfig().setMergePolicy(NoMergePolicy.INSTANCE).setMaxBufferedDocs(2_500);
    try (Directory directory = new ByteBuffersDirectory();
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (int doc = 0; doc < DOCS; doc++) {
        // The last segment lacks the fields.
        int draws = doc >= 7_500 ? 0 : doc % 500 == 0 ? 300 : random.nextInt(4);
        values.add(random.longs(draws, -2_000, 2_000).toArray());
        writer.addDocument(document(values.get(doc)));
      }
      try (DirectoryReader reader = DirectoryReader.open(writer);
          Session session = new Session(reader, -1)) {
        for (double share : new double[] {0, 0.001, 0.03, 0.5, 1}) {
          int[] hits =
              IntStream.range(0, DOCS).filter(doc -> random.nextDouble() < share).toArray();
          check(session, hits, IndexField.terms("sorted"), 1);
          check(session, hits, IndexField.numbers("numeric", PLAIN), 1);
          check(session, hits, IndexField.terms("set"), Integer.MAX_VALUE);
          check(session, hits, IndexField.numbers("set", PLAIN), Integer.MAX_VALUE);
          check(session, hits, IndexField.numbers("numbers", PLAIN), Integer.MAX_VALUE);
        }
      }
    }
  }

  private static Document document(long[] numbers) {
    Document document = new Document();
    for (long number : numbers) {
      document.add(new SortedSetDocValuesField("set", IndexField.key(number)));
      document.add(new SortedNumericDocValuesField("numbers", number));
    }
    if (numbers.length > 0) {
      document.add(new SortedDocValuesField("sorted", IndexField.key(numbers[0])));
      document.add(new NumericDocValuesField("numeric", numbers[0]));
    }
    return document;
  }

  private void check(Session session, int[] hits, IndexField field, int perDoc) throws IOException {
    Map<Long, Long> expected = new HashMap<>();
    expected.put(null, Arrays.stream(hits).filter(doc -> values.get(doc).length == 0).count());
    for (int doc : hits) {
      Arrays.stream(values.get(doc))
          .limit(perDoc)
          .distinct()
          .forEach(number -> expected.merge(number, 1L, Long::sum));
    }
    Level level = new Level();
    level.missing = true;
    level.minCount = 1;
    Map<Long, Long> counts = new HashMap<>();
    Docs docs = Docs.of(session, hits, hits.length);
    FieldView view =
        new FieldView(
            Form.VIEW.of(
                session,
                ColumnSource.read(
                    session, field, Demand.withFallback(Demand.Fallback.NONE).on(docs))));
    for (Bucket bucket : TestIndex.buckets(docs, view, level)) {
      counts.put(bucket.key == null ? null : IndexField.number(bucket.key), bucket.count);
    }
    assertEquals(field.name + " on " + hits.length + " hits", expected, counts);
  }
}
