import java.io.IOException;
import lapidary.lucene.BitSetCollectorManager;
import lapidary.lucene.FacetEngine;
import org.apache.lucene.document.Document;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.facet.FacetsConfig;
import org.apache.lucene.facet.sortedset.DefaultSortedSetDocValuesReaderState;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesFacetField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;

public class ShoeShop {
  public static void main(String[] args) throws IOException {
    FacetsConfig config = new FacetsConfig();
    config.setHierarchical("aisle", true);

    Directory directory = new ByteBuffersDirectory();
    try (IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig())) {
      for (String aisle : new String[] {"shoes/boots", "shoes/sandals", "shoes/boots", "socks"}) {
        Document product = new Document();
        product.add(new SortedSetDocValuesFacetField("aisle", aisle.split("/")));
        writer.addDocument(config.build(product));
      }
    }

    try (FacetEngine engine = FacetEngine.open(); // Once for the application.
        DirectoryReader reader = DirectoryReader.open(directory)) {
      var state = new DefaultSortedSetDocValuesReaderState(reader, config); // Once for a reader.

      FacetsCollector hits =
          new IndexSearcher(reader).search(new MatchAllDocsQuery(), new BitSetCollectorManager());
      Facets facets = engine.sortedSet(state, hits);
      System.out.print(facets.getTopChildren(10, "aisle"));
      System.out.print(facets.getTopChildren(10, "aisle", "shoes"));
    }
  }
}
