package lapidary.lucene;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import org.apache.lucene.facet.DrillDownQuery;
import org.apache.lucene.facet.DrillSideways;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.facet.FacetsCollectorManager;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesFacetCounts;
import org.apache.lucene.facet.taxonomy.FastTaxonomyFacetCounts;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.FixedBitSet;
import org.junit.After;
import org.junit.BeforeClass;
import org.junit.Test;

public class SameAsLuceneTest {
  private final Random random = new Random(RandomShelf.SEED);
  private final FacetEngine engine = FacetEngine.open();
  private final ExecutorService threads = Executors.newFixedThreadPool(3);

  /** Lucene's getTopDims trips its own assertion on a dimension without hits. */
  @BeforeClass
  public static void runLuceneAsInProduction() {
    Facets.class.getClassLoader().setPackageAssertionStatus("org.apache.lucene.facet", false);
  }

  @After
  public void close() {
    engine.close();
    threads.shutdown();
  }

  @Test
  public void countsOverTaxonomies() throws IOException {
    countsRandomShelves(true);
  }

  @Test
  public void countsOverSortedSets() throws IOException {
    countsRandomShelves(false);
  }

  private void countsRandomShelves(boolean inTaxonomy) throws IOException {
    for (int docs : new int[] {1, 20, 64, 300, 2_000, 12_000}) {
      try (RandomShelf shelf = new RandomShelf(random, docs, inTaxonomy)) {
        for (int share : new int[] {0, 2, 60, 500, 900, 1000}) {
          IndexSearcher searcher = shelf.searcher(random.nextBoolean() ? threads : null);
          Query query = RandomShelf.share(share);
          FacetsCollector stock = searcher.search(query, new FacetsCollectorManager());
          FacetsCollector bits = searcher.search(query, new BitSetCollectorManager());
          Facets expected = byLucene(shelf, stock);
          for (FacetsCollector hits : List.of(stock, bits)) {
            Facets actual = byEngine(shelf, hits);
            SameFacets.assertSame(docs + " documents at " + share, expected, actual);
            if (!expected.getAllDims(1).isEmpty()) {
              assertEquals("lapidary.lucene", actual.getClass().getPackageName());
            }
          }
        }
      }
    }
  }

  @Test
  public void drillsSideways() throws IOException {
    for (int round = 0; round < 8; round++) {
      try (RandomShelf shelf = new RandomShelf(random, 1_500, round % 2 == 0)) {
        ExecutorService executor = round < 4 ? null : threads;
        IndexSearcher searcher = shelf.searcher(round % 4 < 2 ? null : threads);
        DrillSideways stock =
            new DrillSideways(searcher, shelf.config, shelf.taxonomy, shelf.state);
        DrillSideways ours =
            shelf.state == null
                ? new NativeDrillSideways(engine, searcher, shelf.config, shelf.taxonomy, executor)
                : new NativeDrillSideways(engine, searcher, shelf.config, shelf.state, executor);
        DrillDownQuery query = new DrillDownQuery(shelf.config, RandomShelf.share(800));
        for (String dim : List.of("multi", "treeMulti", "flat")) {
          SameFacets.assertSame(
              query.toString(), stock.search(query, 5).facets, ours.search(query, 5).facets);
          query.add(dim, "a");
          query.add(dim, "b");
        }
      }
    }
  }

  @Test
  public void keepsTheScoresThatLuceneKeeps() throws IOException {
    BooleanQuery.Builder graded = new BooleanQuery.Builder();
    for (int share : new int[] {100, 300, 700}) {
      graded.add(new BoostQuery(RandomShelf.share(share), share), Occur.SHOULD);
    }
    try (RandomShelf shelf = new RandomShelf(random, 2_000, true)) {
      IndexSearcher searcher = shelf.searcher(threads);
      List<SegmentHits> expected =
          inOrder(searcher.search(graded.build(), new FacetsCollectorManager(true)));
      FacetsCollector hits = searcher.search(graded.build(), new BitSetCollectorManager(true));
      List<SegmentHits> actual = inOrder(hits);
      assertTrue(hits.getKeepScores());
      assertEquals(expected.size(), actual.size());
      for (int i = 0; i < expected.size(); i++) {
        SegmentHits segment = expected.get(i);
        FixedBitSet docs = new FixedBitSet(segment.context.reader().maxDoc());
        docs.or(segment.docs.iterator());
        assertEquals(docs, BitSetIterator.getFixedBitSetOrNull(actual.get(i).docs.iterator()));
        assertArrayEquals(scores(segment), scores(actual.get(i)), 0);
      }
    }
  }

  @Test
  public void countsTwiceWhatWasCollectedTwice() throws IOException {
    try (RandomShelf shelf = new RandomShelf(random, 300, true)) {
      FacetsCollector hits = half(shelf);
      hits.getMatchingDocs().addAll(half(shelf).getMatchingDocs());
      SameFacets.assertSame("twice", byLucene(shelf, hits), byEngine(shelf, hits));
    }
  }

  @Test
  public void refusesReadersThatDoNotBelongTogether() throws IOException {
    try (RandomShelf large = new RandomShelf(random, 2_000, true);
        RandomShelf small = new RandomShelf(random, 1, true);
        RandomShelf other = new RandomShelf(random, 20, false)) {
      FacetsCollector hits = half(large);
      Exception stale = assertThrows(IllegalArgumentException.class, () -> byEngine(small, hits));
      assertTrue(stale.getMessage(), stale.getMessage().contains("taxonomy reader"));
      assertThrows(IllegalStateException.class, () -> byEngine(other, hits));
    }
  }

  @Test
  public void facetsOutliveTheEngine() throws IOException {
    try (RandomShelf shelf = new RandomShelf(random, 300, false)) {
      FacetsCollector hits = half(shelf);
      Facets facets = byEngine(shelf, hits);
      engine.close();
      SameFacets.assertSame("closed", byLucene(shelf, hits), facets);
      assertThrows(AlreadyClosedException.class, () -> byEngine(shelf, hits));
    }
  }

  @Test
  public void luceneCountsWhatTheBudgetCannotHold() throws IOException {
    engine.close();
    System.setProperty("lapidary.memoryMB", "1");
    try (FacetEngine starved = FacetEngine.open();
        RandomShelf taxonomy = new RandomShelf(random, 60_000, true);
        RandomShelf sortedSet = new RandomShelf(random, 60_000, false)) {
      for (RandomShelf shelf : List.of(taxonomy, sortedSet)) {
        FacetsCollector hits = half(shelf);
        SameFacets.assertSame("starved", byLucene(shelf, hits), count(starved, shelf, hits));
      }
      assertEquals(2, starved.overBudgetCount());
    } finally {
      System.clearProperty("lapidary.memoryMB");
    }
  }

  private static FacetsCollector half(RandomShelf shelf) throws IOException {
    return shelf.searcher(null).search(RandomShelf.share(500), new BitSetCollectorManager());
  }

  private static List<SegmentHits> inOrder(FacetsCollector hits) {
    return hits.getMatchingDocs().stream()
        .map(SegmentHits::new)
        .sorted(Comparator.comparingInt(segment -> segment.context.ord))
        .collect(Collectors.toList());
  }

  private static float[] scores(SegmentHits segment) {
    return Arrays.copyOf(segment.scores, segment.count);
  }

  private Facets byEngine(RandomShelf shelf, FacetsCollector hits) throws IOException {
    return count(engine, shelf, hits);
  }

  private static Facets count(FacetEngine engine, RandomShelf shelf, FacetsCollector hits)
      throws IOException {
    return shelf.state == null
        ? engine.taxonomy(shelf.taxonomy, shelf.config, hits)
        : engine.sortedSet(shelf.state, hits);
  }

  private static Facets byLucene(RandomShelf shelf, FacetsCollector hits) throws IOException {
    return shelf.state == null
        ? new FastTaxonomyFacetCounts(shelf.taxonomy, shelf.config, hits)
        : new SortedSetDocValuesFacetCounts(shelf.state, hits);
  }
}
