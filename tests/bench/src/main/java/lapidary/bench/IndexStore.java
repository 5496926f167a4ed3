package lapidary.bench;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.DoubleDocValuesField;
import org.apache.lucene.document.DoublePoint;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.SortedDocValuesField;
import org.apache.lucene.document.SortedSetDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.index.Term;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.IOUtils;

/** Generated indexes, kept between runs. Solr only ever opens a linked copy of one. */
final class IndexStore {
  static final int SEGMENTS = 8;

  private final Path folder;

  IndexStore(Path folder) {
    this.folder = folder;
  }

  /** Links the index's files into a new folder. Lucene never changes a file that it has written. */
  private void linkInto(Path target, Corpus corpus, double scale) throws IOException {
    Path kept = index(corpus, scale);
    Files.createDirectories(target);
    try (Directory directory = FSDirectory.open(kept)) {
      for (String name : directory.listAll()) {
        try {
          Files.createLink(target.resolve(name), kept.resolve(name));
        } catch (FileSystemException | UnsupportedOperationException noLinks) {
          Files.copy(kept.resolve(name), target.resolve(name));
        }
      }
    }
  }

  /** Like {@link #linkInto}, but the index has only the segments that are dealt to one shard. */
  void linkShardInto(Path target, Corpus corpus, double scale, int shard, int shards)
      throws IOException {
    linkInto(target, corpus, scale);
    try (Directory directory = FSDirectory.open(target)) {
      SegmentInfos segments = SegmentInfos.readLatestCommit(directory);
      List<SegmentCommitInfo> all = new ArrayList<>(segments.asList());
      segments.clear();
      for (int segment = shard; segment < all.size(); segment += shards) {
        segments.add(all.get(segment));
      }
      segments.commit(directory);
    }
  }

  /** Returns the kept index, which is generated first if need be. */
  Path index(Corpus corpus, double scale) throws IOException {
    int records = corpus.records(scale);
    Path kept = folder.resolve(corpus.name() + "-v" + Corpus.VERSION + "-" + records);
    if (!Files.isDirectory(kept)) {
      System.out.println("Generating " + kept);
      // The final name appears only once the index is whole.
      Path draft = Files.createTempDirectory(Files.createDirectories(folder), "draft");
      try {
        write(draft, corpus, records);
        Files.delete(draft.resolve(IndexWriter.WRITE_LOCK_NAME));
        Files.move(draft, kept, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        IOUtils.rm(draft);
      }
    }
    return kept;
  }

  private static void write(Path path, Corpus corpus, int records) throws IOException {
    IndexWriterConfig config =
        new IndexWriterConfig()
            .setMergePolicy(NoMergePolicy.INSTANCE)
            .setUseCompoundFile(false)
            .setRAMBufferSizeMB(1024);
    Random random = new Random(corpus.name().hashCode());
    int perSegment = (records + SEGMENTS - 1) / SEGMENTS;
    try (Directory directory = FSDirectory.open(path);
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (int number = 0; number < records; number++) {
        writer.addDocuments(block(corpus.record(number, random)));
        if (corpus.isDeleted(number)) {
          writer.deleteDocuments(new Term("id", corpus.selectableId(number)));
        }
        if ((number + 1) % perSegment == 0) {
          writer.flush();
        }
      }
    }
  }

  private static List<Document> block(Map<String, Object> record) {
    String root = (String) record.get("id");
    List<Document> block = new ArrayList<>();
    for (Object child : (List<?>) record.getOrDefault(Corpus.CHILDREN, List.of())) {
      block.add(document((Map<?, ?>) child, root));
    }
    block.add(document(record, root));
    return block;
  }

  /** Gives each value the fields that Solr makes of it under the benchmark's schema. */
  private static Document document(Map<?, ?> values, String root) {
    Document document = new Document();
    document.add(new StringField("_root_", root, Field.Store.NO));
    for (Map.Entry<?, ?> entry : values.entrySet()) {
      String name = (String) entry.getKey();
      Object value = entry.getValue();
      if ("id".equals(name)) {
        document.add(new StringField(name, (String) value, Field.Store.YES));
      } else if (name.endsWith("_t")) {
        document.add(new TextField(name, (String) value, Field.Store.NO));
      } else if (name.endsWith("_dt")) {
        long millis = Instant.parse((String) value).toEpochMilli();
        document.add(new LongPoint(name, millis));
        document.add(new NumericDocValuesField(name, millis));
      } else if (value instanceof Integer) {
        document.add(new IntPoint(name, (Integer) value));
        document.add(new NumericDocValuesField(name, (Integer) value));
      } else if (value instanceof String || value instanceof Boolean) {
        BytesRef bytes =
            new BytesRef(value instanceof String ? (String) value : (Boolean) value ? "T" : "F");
        document.add(new StringField(name, bytes, Field.Store.NO));
        document.add(new SortedDocValuesField(name, bytes));
      } else if (value instanceof Double) {
        document.add(new DoublePoint(name, (Double) value));
        document.add(new DoubleDocValuesField(name, (Double) value));
      } else if (!Corpus.CHILDREN.equals(name)) {
        for (Object element : (Collection<?>) value) {
          BytesRef bytes = new BytesRef((String) element);
          document.add(new StringField(name, bytes, Field.Store.NO));
          document.add(new SortedSetDocValuesField(name, bytes));
        }
      }
    }
    return document;
  }
}
