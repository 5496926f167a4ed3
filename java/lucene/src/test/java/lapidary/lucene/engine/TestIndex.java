package lapidary.lucene.engine;

import static org.junit.Assert.assertEquals;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Cutter;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.Level;
import lapidary.lucene.engine.plan.Plan;
import lapidary.lucene.engine.plan.Shape;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.session.Engine;
import lapidary.lucene.engine.session.Session;
import lapidary.lucene.engine.values.FieldValues;
import lapidary.lucene.engine.values.IndexField;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.SortedSetDocValuesField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.IOUtils;

/** An index in memory that never merges, and closes the readers that it opened. */
public final class TestIndex implements Closeable {
  public static final String BUDGET = "lapidary.memoryMB";

  private final Directory directory = new ByteBuffersDirectory();
  private final List<DirectoryReader> readers = new ArrayList<>();
  private final IndexWriter writer;

  public TestIndex() throws IOException {
    writer =
        new IndexWriter(directory, new IndexWriterConfig().setMergePolicy(NoMergePolicy.INSTANCE));
  }

  /** Commits a segment with a document per value, which it has in each of the fields. */
  public DirectoryReader commit(List<String> values, String... fields) throws IOException {
    for (String value : values) {
      List<SortedDocValuesField> document = new ArrayList<>();
      for (String field : fields) {
        document.add(new SortedDocValuesField(field, new BytesRef(value)));
      }
      writer.addDocument(document);
    }
    return commit();
  }

  /** Commits a segment of documents that each have all the values. */
  public DirectoryReader commitSets(int docs, List<String> values, String field)
      throws IOException {
    List<SortedSetDocValuesField> document = new ArrayList<>();
    values.forEach(value -> document.add(new SortedSetDocValuesField(field, new BytesRef(value))));
    writer.addDocuments(Collections.nCopies(docs, document));
    return commit();
  }

  private DirectoryReader commit() throws IOException {
    writer.commit();
    readers.add(
        0,
        readers.isEmpty()
            ? DirectoryReader.open(directory)
            : DirectoryReader.openIfChanged(readers.get(0)));
    return readers.get(0);
  }

  public static Docs allDocs(Session session) {
    FixedBitSet all = new FixedBitSet(session.reader.maxDoc());
    all.set(0, all.length());
    return Docs.of(session, all);
  }

  public static Map<String, Long> count(Session session, String field) throws IOException {
    return count(session, FieldValues.view(session, IndexField.terms(field)), new Level());
  }

  public static Map<String, Long> count(Session session, FieldView view, Level level) {
    try (Docs docs = allDocs(session)) {
      return count(docs, view, level);
    }
  }

  public static Map<String, Long> count(Docs docs, FieldView view, Level level) {
    Map<String, Long> counts = new TreeMap<>();
    buckets(docs, view, level)
        .forEach(bucket -> counts.put(bucket.key.utf8ToString(), bucket.count));
    return counts;
  }

  public static List<Bucket> buckets(Docs docs, FieldView view, Level level) {
    Tally tally = Tally.ofDocuments(docs, Caching.NEVER);
    Sources sources = new Sources(tally).cut(level, Cutter.byValue(view));
    return Plan.answer(docs.session, Shape.ofPivot(List.of(level)), sources).children;
  }

  public static Engine engineWith(int megabytes) {
    String before = System.setProperty(BUDGET, Integer.toString(megabytes));
    try {
      Engine engine = Engine.acquire();
      assertEquals(
          "another test left the engine running", megabytes << 20, engine.usage().budgetBytes);
      return engine;
    } finally {
      System.getProperties().compute(BUDGET, (name, value) -> before);
    }
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(readers);
    IOUtils.close(writer, directory);
  }
}
