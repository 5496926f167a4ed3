package lapidary.bench;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collection;
import java.util.Map;
import java.util.Random;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.facet.FacetField;
import org.apache.lucene.facet.FacetsConfig;
import org.apache.lucene.facet.sortedset.DefaultSortedSetDocValuesReaderState;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesFacetField;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesReaderState;
import org.apache.lucene.facet.taxonomy.TaxonomyReader;
import org.apache.lucene.facet.taxonomy.directory.DirectoryTaxonomyReader;
import org.apache.lucene.facet.taxonomy.directory.DirectoryTaxonomyWriter;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.IOUtils;

/** The Library's paths as Lucene's facet module indexes them, both ways. Kept between runs. */
final class LuceneIndex implements Closeable {
  static final String TAXONOMY_DIM = "path";
  static final String SORTED_SET_DIM = "sortedPath";
  private static final String SORTED_SET_FIELD = "$sorted";
  private static final int SEGMENTS = 8;

  final FacetsConfig config = new FacetsConfig();
  final DirectoryReader reader;
  final TaxonomyReader taxonomy;
  final SortedSetDocValuesReaderState state;
  private final Directory documents;
  private final Directory categories;

  LuceneIndex(Settings settings) throws IOException {
    for (String dim : new String[] {TAXONOMY_DIM, SORTED_SET_DIM}) {
      config.setHierarchical(dim, true);
      config.setMultiValued(dim, true);
    }
    config.setIndexFieldName(SORTED_SET_DIM, SORTED_SET_FIELD);

    int records = Library.INSTANCE.records(settings.scale);
    Path kept = settings.folder.resolve("lucene-v" + Corpus.VERSION + "-" + records);
    if (!Files.isDirectory(kept)) {
      System.out.println("Generating " + kept);
      Path draft = Files.createTempDirectory(Files.createDirectories(settings.folder), "draft");
      try {
        write(draft, records);
        Files.move(draft, kept, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        IOUtils.rm(draft);
      }
    }
    documents = FSDirectory.open(kept.resolve("documents"));
    categories = FSDirectory.open(kept.resolve("categories"));
    reader = DirectoryReader.open(documents);
    taxonomy = new DirectoryTaxonomyReader(categories);
    state = new DefaultSortedSetDocValuesReaderState(reader, SORTED_SET_FIELD, config);
  }

  private void write(Path folder, int records) throws IOException {
    IndexWriterConfig unmerged =
        new IndexWriterConfig().setMergePolicy(NoMergePolicy.INSTANCE).setRAMBufferSizeMB(1024);
    Random random = new Random(Library.INSTANCE.name().hashCode());
    int perSegment = (records + SEGMENTS - 1) / SEGMENTS;
    try (Directory index = FSDirectory.open(folder.resolve("documents"));
        Directory paths = FSDirectory.open(folder.resolve("categories"));
        IndexWriter writer = new IndexWriter(index, unmerged);
        DirectoryTaxonomyWriter pathWriter = new DirectoryTaxonomyWriter(paths)) {
      for (int number = 0; number < records; number++) {
        Map<String, Object> record = Library.INSTANCE.record(number, random);
        Document document = new Document();
        document.add(new StringField("pick", (String) record.get("pick"), Field.Store.NO));
        for (Object path : (Collection<?>) record.get("path")) {
          String[] labels = ((String) path).split("/");
          document.add(new FacetField(TAXONOMY_DIM, labels));
          document.add(new SortedSetDocValuesFacetField(SORTED_SET_DIM, labels));
        }
        writer.addDocument(config.build(pathWriter, document));
        if ((number + 1) % perSegment == 0) {
          writer.flush();
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(reader, taxonomy, documents, categories);
  }
}
