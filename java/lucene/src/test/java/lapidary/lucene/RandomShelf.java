package lapidary.lucene;

import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntPoint;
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
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.IOUtils;

/** A seeded index with a dimension of every kind, in a taxonomy or in sorted-set DocValues. */
final class RandomShelf implements Closeable {
  static final long SEED = Long.getLong("tests.seed", 1);
  static final List<String> DIMS =
      List.of("flat", "wide", "multi", "multiCounted", "tree", "treeMulti", "treeMultiCounted");
  static final List<String> LABELS = List.of("a", "a/b", "ab", "b", "é", "𝔸", "\uFFFD");

  final FacetsConfig config = new FacetsConfig();
  final DirectoryReader reader;

  /** One of these two is null. */
  final TaxonomyReader taxonomy;

  final SortedSetDocValuesReaderState state;

  private final Random random;
  private final boolean inTaxonomy;

  RandomShelf(Random random, int docs, boolean inTaxonomy) throws IOException {
    this.random = random;
    this.inTaxonomy = inTaxonomy;
    for (String dim : DIMS) {
      config.setHierarchical(dim, dim.startsWith("tree"));
      config.setMultiValued(dim, dim.contains("ulti"));
      config.setRequireDimCount(dim, dim.endsWith("Counted"));
    }
    Directory index = new ByteBuffersDirectory();
    Directory categories = new ByteBuffersDirectory();
    IndexWriterConfig unmerged = new IndexWriterConfig().setMergePolicy(NoMergePolicy.INSTANCE);
    try (IndexWriter writer = new IndexWriter(index, unmerged);
        DirectoryTaxonomyWriter categoryWriter = new DirectoryTaxonomyWriter(categories)) {
      int perSegment = 1 + docs / (1 + random.nextInt(20));
      boolean bare = false;
      for (int id = 0; id < docs; id++) {
        writer.addDocument(config.build(categoryWriter, document(id, bare)));
        if (random.nextInt(perSegment) == 0) {
          writer.flush();
          bare = random.nextInt(5) == 0;
        }
      }
      for (int left = random.nextInt(2) * docs / 5; left > 0; left--) {
        writer.deleteDocuments(new Term("id", "d" + (1 + random.nextInt(docs))));
      }
    }
    reader = DirectoryReader.open(index);
    taxonomy = inTaxonomy ? new DirectoryTaxonomyReader(categories) : null;
    state = inTaxonomy ? null : new DefaultSortedSetDocValuesReaderState(reader, config);
  }

  static Query share(int perMille) {
    return IntPoint.newRangeQuery("pick", -1, perMille - 1);
  }

  /** With an executor, every segment is a slice of its own. */
  IndexSearcher searcher(Executor executor) {
    return new IndexSearcher(reader, executor) {
      @Override
      protected LeafSlice[] slices(List<LeafReaderContext> leaves) {
        return oneEach(leaves);
      }
    };
  }

  /** Lucene 10's method has a fourth parameter, for whether to split segments. */
  private static IndexSearcher.LeafSlice[] oneEach(List<LeafReaderContext> leaves) {
    Method slices =
        Stream.of(IndexSearcher.class.getMethods())
            .filter(method -> method.getName().equals("slices"))
            .findAny()
            .orElseThrow();
    Object[] arguments = {leaves, 1, 1, false};
    try {
      return (IndexSearcher.LeafSlice[])
          slices.invoke(null, Arrays.copyOf(arguments, slices.getParameterCount()));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The first document has every dimension, and is never deleted. */
  private Document document(int id, boolean bare) {
    Document document = new Document();
    document.add(new StringField("id", "d" + id, Field.Store.NO));
    document.add(new IntPoint("pick", random.nextInt(1000)));
    for (String dim : bare ? List.<String>of() : DIMS) {
      int most = config.getDimConfig(dim).multiValued ? 3 : 1;
      for (int left = id == 0 ? 1 : random.nextInt(most + 1); left > 0; left--) {
        String[] path = new String[dim.startsWith("tree") ? 1 + random.nextInt(3) : 1];
        Arrays.setAll(path, level -> LABELS.get(random.nextInt(LABELS.size())));
        if ("wide".equals(dim)) {
          path[0] += random.nextInt(1 + random.nextInt(2000));
        }
        document.add(
            inTaxonomy ? new FacetField(dim, path) : new SortedSetDocValuesFacetField(dim, path));
      }
    }
    return document;
  }

  /** The empty path, and every path of one or two labels. */
  static List<String[]> paths() {
    List<String[]> paths = new ArrayList<>(List.of(new String[0], new String[] {"unknown"}));
    for (String first : LABELS) {
      paths.add(new String[] {first});
      LABELS.forEach(second -> paths.add(new String[] {first, second}));
    }
    return paths;
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(reader, taxonomy);
  }
}
