package lapidary.lucene;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.StringField;
import org.apache.lucene.facet.FacetResult;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.facet.FacetsConfig;
import org.apache.lucene.facet.LabelAndValue;
import org.apache.lucene.facet.sortedset.DefaultSortedSetDocValuesReaderState;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesFacetField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.QueryBitSetProducer;
import org.apache.lucene.search.join.ScoreMode;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.junit.Test;

public class ParentsTest {
  private final Random random = new Random(RandomShelf.SEED);
  private final FacetsConfig config = new FacetsConfig();
  private final BitSetProducer parents =
      new QueryBitSetProducer(new TermQuery(new Term("type", "parent")));

  /** A live document, with the nodes that it lies in. */
  private final class Item {
    final int pick = random.nextInt(1000);
    final Set<String> nodes = new HashSet<>();
    final List<Item> children = new ArrayList<>();
  }

  @Test
  public void countsEachParentOncePerValue() throws IOException {
    config.setHierarchical("aisle", true);
    for (int blocks : new int[] {1, 30, 400, 6_000}) {
      List<Item> model = new ArrayList<>();
      try (FacetEngine engine = FacetEngine.open();
          DirectoryReader reader = index(blocks, model)) {
        IndexSearcher searcher = new IndexSearcher(reader);
        var state = new DefaultSortedSetDocValuesReaderState(reader, config);
        for (int childShare : new int[] {0, 10, 500, 1000}) {
          for (int parentShare : new int[] {0, 300, 1000}) {
            var join =
                new ToParentBlockJoinQuery(RandomShelf.share(childShare), parents, ScoreMode.None);
            Query query =
                new BooleanQuery.Builder()
                    .add(join, Occur.MUST)
                    .add(IntPoint.newRangeQuery("parentPick", -1, parentShare - 1), Occur.FILTER)
                    .build();
            FacetsCollector hits = searcher.search(query, new BitSetCollectorManager());
            Facets facets = engine.parents(state, searcher, join, parents, hits);
            assertEquals(expected(model, parentShare, childShare), actual(facets));
          }
        }
      }
    }
  }

  private static Map<String, Integer> expected(List<Item> model, int parentShare, int childShare) {
    Map<String, Integer> counts = new TreeMap<>();
    model.stream()
        .filter(parent -> parent.pick < parentShare)
        .flatMap(
            parent ->
                parent.children.stream()
                    .filter(child -> child.pick < childShare)
                    .flatMap(child -> child.nodes.stream())
                    .distinct())
        .forEach(node -> counts.merge(node, 1, Integer::sum));
    counts.computeIfPresent("color", (dim, count) -> -1);
    return counts;
  }

  private static Map<String, Integer> actual(Facets facets) throws IOException {
    Map<String, Integer> counts = new TreeMap<>();
    for (FacetResult dim : facets.getAllDims(1000)) {
      counts.put(dim.dim, dim.value.intValue());
      for (LabelAndValue child : dim.labelValues) {
        counts.put(dim.dim + "/" + child.label, child.value.intValue());
        if ("aisle".equals(dim.dim)) {
          for (LabelAndValue leaf : facets.getAllChildren("aisle", child.label).labelValues) {
            counts.put("aisle/" + child.label + "/" + leaf.label, leaf.value.intValue());
          }
        }
      }
    }
    return counts;
  }

  private DirectoryReader index(int blocks, List<Item> model) throws IOException {
    IndexWriterConfig unmerged = new IndexWriterConfig().setMergePolicy(NoMergePolicy.INSTANCE);
    try (IndexWriter writer = new IndexWriter(new ByteBuffersDirectory(), unmerged)) {
      for (int number = 0; number < blocks; number++) {
        Item parent = new Item();
        List<Document> block = new ArrayList<>();
        for (int left = random.nextInt(random.nextInt(20) == 0 ? 150 : 6); left > 0; left--) {
          Item child = new Item();
          boolean deleted = random.nextInt(20) == 0;
          block.add(document(child, "pick", deleted ? "deleted" : "child"));
          if (!deleted) {
            parent.children.add(child);
          }
        }
        Document own = document(parent, "parentPick", "parent");
        if (number > 0 && random.nextInt(10) == 0) {
          own.add(new StringField("type", "deleted", Field.Store.NO));
        } else {
          model.add(parent);
        }
        block.add(own);
        writer.addDocuments(block);
        if (random.nextInt(1 + blocks / 8) == 0) {
          writer.flush();
        }
      }
      writer.deleteDocuments(new Term("type", "deleted"));
      return DirectoryReader.open(writer);
    }
  }

  /** Parents get values too, which must not count. */
  private Document document(Item item, String pickField, String type) throws IOException {
    Document document = new Document();
    document.add(new StringField("type", type, Field.Store.NO));
    document.add(new IntPoint(pickField, item.pick));
    String color = "c" + random.nextInt(1 + random.nextInt(200));
    document.add(new SortedSetDocValuesFacetField("color", color));
    item.nodes.addAll(List.of("color", "color/" + color));
    if (random.nextBoolean()) {
      String area = "a" + random.nextInt(4);
      String shelf = "s" + random.nextInt(9);
      document.add(new SortedSetDocValuesFacetField("aisle", area, shelf));
      item.nodes.addAll(List.of("aisle", "aisle/" + area, "aisle/" + area + "/" + shelf));
    }
    return config.build(document);
  }
}
