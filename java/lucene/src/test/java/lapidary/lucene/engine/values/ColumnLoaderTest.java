package lapidary.lucene.engine.values;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import lapidary.lucene.engine.TestIndex;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.Level;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.ExitableDirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.BytesRef;
import org.junit.Test;

/** Loading a field of few values from its postings. */
public class ColumnLoaderTest {
  private static final int DOCS = 40_000;

  @Test
  public void postingsAreReadOnlyWhereTheSchemaVouchesForThem() throws IOException {
    Random random = new Random(3);
    Map<String, Long> ofValues = new TreeMap<>();
    Map<String, Long> ofTerms = new TreeMap<>();
    int[] hits = IntStream.range(0, DOCS).filter(doc -> doc % 3 == 0).toArray();
    try (Directory directory = new ByteBuffersDirectory();
        IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig())) {
      for (int doc = 0; doc < DOCS; doc++) {
        Document document = new Document();
        int number = random.nextInt(1 + random.nextInt(9));
        if (number != 1) {
          // The two disagree, which shows the one that was read.
          String value = "v" + number;
          String term = "v" + (number < 3 ? 2 - number : number);
          for (String field : List.of("plain", "vouched")) {
            document.add(new SortedDocValuesField(field, new BytesRef(value)));
            document.add(new StringField(field, term, Field.Store.NO));
          }
          document.add(new SortedDocValuesField("analysed", new BytesRef(value)));
          document.add(new StringField("analysed", term.replace('v', 'w'), Field.Store.NO));
          ofValues.merge(value, doc % 3 == 0 ? 1L : 0L, Long::sum);
          ofTerms.merge(term, doc % 3 == 0 ? 1L : 0L, Long::sum);
        }
        writer.addDocument(document);
      }
      try (DirectoryReader reader = DirectoryReader.open(writer);
          Session session = new Session(reader, -1)) {
        Docs docs = Docs.of(session, hits, hits.length);
        FieldView plain = FieldValues.view(session, IndexField.terms("plain"));
        assertEquals(ofValues, TestIndex.count(docs, plain, new Level()));
        FieldView analysed = FieldValues.view(session, IndexField.verbatimTerms("analysed"));
        assertEquals(ofValues, TestIndex.count(docs, analysed, new Level()));
        FieldView vouched = FieldValues.view(session, IndexField.verbatimTerms("vouched"));
        assertEquals(ofTerms, TestIndex.count(docs, vouched, new Level()));
      }
    }
  }

  @Test
  public void onlyTheSessionStopsALoad() throws IOException {
    try (TestIndex index = new TestIndex()) {
      DirectoryReader reader = index.commit(List.of("a", "b", "a"), "f");
      AtomicBoolean isLate = new AtomicBoolean();
      try (Session session = new Session(ExitableDirectoryReader.wrap(reader, isLate::get), -1)) {
        isLate.set(true);
        assertEquals(Map.of("a", 2L, "b", 1L), TestIndex.count(session, "f"));
      }
    }
  }
}
