package lapidary.lucene.engine.values;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;
import static org.junit.Assert.fail;
import static org.junit.Assume.assumeTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.lucene.engine.FallbackException;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.StoppedException;
import lapidary.lucene.engine.TestIndex;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.Level;
import lapidary.lucene.engine.plan.Order;
import lapidary.lucene.engine.plan.Plan;
import lapidary.lucene.engine.plan.Shape;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.plan.TreeView;
import lapidary.lucene.engine.session.Engine;
import lapidary.lucene.engine.session.Session;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IOUtils;
import org.junit.After;
import org.junit.Test;

/** When a field is loaded, when its hits are read, and when it is left to a fallback. */
public class FieldValuesTest {
  private static final IndexField FIELD = IndexField.terms("a");
  private static final int PER_SEGMENT = 100_000;
  private static final int[] HITS = {3, 99_999, 100_000, 250_000};
  private static final Map<String, Long> OF_HITS =
      Map.of("v/3", 1L, "v/99999", 1L, "v/100000", 1L, "v/250000", 1L);

  private Engine engine;
  private TestIndex index;

  @After
  public void close() throws IOException {
    IOUtils.close(index, engine::close);
    assertEquals(0, engine.bytesLeft());
  }

  @Test
  public void fewHitsAreReadUntilTheyHavePaidForALoad() throws IOException {
    DirectoryReader reader = largeIndex(256);
    int requests = 0;
    while (engine.usage().columnLoads == 0 && requests++ < 10_000) {
      assertEquals(OF_HITS, countHits(reader));
    }
    assertTrue(requests + " requests", requests > 100);
    assertEquals(OF_HITS, countHits(reader));
    assertEquals(3, engine.usage().columnLoads);
    assertEquals(requests - 1, engine.usage().directReads);
  }

  @Test
  public void countsOfZeroNeedNoLoad() throws IOException {
    try (Session session = new Session(largeIndex(256), -1)) {
      Docs hits = Docs.of(session, HITS, HITS.length);
      Level level = new Level();
      level.order = Order.COUNT;
      level.prefix = new BytesRef("v/25");
      level.offset = 1;
      level.limit = 4;
      Demand demand = Demand.withFallback(Demand.Fallback.NONE).on(hits).forLevel(level, true);
      assertEquals(
          Map.of("v/25", 0L, "v/250", 0L, "v/2500", 0L, "v/25000", 0L),
          TestIndex.count(hits, FieldValues.view(session, FIELD, demand), level));
    }
    assertEquals(0, engine.usage().columnLoads);
  }

  @Test
  public void countsOfZeroComeFromTheWholeFieldInOtherOrders() throws IOException {
    DirectoryReader reader = largeIndex(256);
    try (Session session = new Session(reader, -1)) {
      Docs hits = Docs.of(session, HITS, HITS.length);
      Level level = new Level();
      level.order = Order.INDEX_DESCENDING;
      level.limit = 3;
      Demand demand = Demand.withFallback(Demand.Fallback.NONE).on(hits).forLevel(level, true);
      assertEquals(
          Map.of("v/99999", 1L, "v/99998", 0L, "v/99997", 0L),
          TestIndex.count(hits, FieldValues.view(session, FIELD, demand), level));
    }
  }

  @Test
  public void aViewIsNotRebuiltForFewHitsBetweenCommits() throws IOException {
    assertTrue(isCountedNatively(largeIndex(256), "a", Demand.insistent()));
    for (int commit = 0; commit < 40; commit++) {
      assertEquals(OF_HITS, countHits(index.commit(List.of("new" + commit), "a")));
    }
    assertTrue(engine.usage().directReads >= 39);
  }

  @Test
  public void aFieldIsLoadedWhereTheFallbackWouldTakeLongerToJoinItsSegments() throws IOException {
    assertTrue(isCountedNatively(largeIndex(256), "a", orFallback()));
    assertEquals(3, engine.usage().columnLoads);
  }

  @Test
  public void aFallbackTakesFewHitsUnlessTheRequestInsists() throws IOException {
    start(256);
    DirectoryReader reader = index.commit(values(0, 3 * PER_SEGMENT, ""), "a");
    assertFalse(isCountedNatively(reader, "a", orFallback()));
    assertEquals(0, engine.usage().columnLoads + engine.usage().overBudget);
    assertTrue(isCountedNatively(reader, "a", Demand.insistent()));
    assertTrue(isCountedNatively(reader, "a", orFallback()));
  }

  @Test
  public void aFallbackCountsForTheTimeThatItTook() throws IOException {
    start(256);
    DirectoryReader reader = index.commit(values(0, 3 * PER_SEGMENT, ""), "a");
    try (Session session = new Session(reader, -1)) {
      Supplier<FallbackException> fallBack =
          () ->
              assertThrows(
                  FallbackException.class, () -> FieldValues.view(session, FIELD, orFallback()));
      // By the estimates alone, a few hundred of these would pay for the load.
      for (int request = 0; request < 2_000; request++) {
        fallBack.get().timer.accept(1_000);
      }
      fallBack.get().timer.accept(TimeUnit.SECONDS.toNanos(1));
    }
    assertTrue(isCountedNatively(reader, "a", orFallback()));
  }

  @Test
  public void aFallbackTakesOverOnceReadingHasCostAsMuchAsItsJoin() throws IOException {
    DirectoryReader reader = largeIndex(2);
    int[] docs = IntStream.range(0, 3_000).map(hit -> 100 * hit).toArray();
    List<Boolean> natively = new ArrayList<>();
    for (int request = 0; request < 50; request++) {
      try (Session session = new Session(reader, -1)) {
        Docs hits = Docs.of(session, docs, docs.length);
        FieldValues.view(session, FIELD, Demand.withFallback(Demand.Fallback.COUNTS).on(hits));
        natively.add(true);
      } catch (FallbackException e) {
        natively.add(false);
      }
    }
    assertTrue(natively.toString(), natively.lastIndexOf(true) > 5);
    assertEquals(natively.lastIndexOf(true) + 1, natively.indexOf(false));
  }

  @Test
  public void aStreamNeedsOnlyTheTermsAndListsItsZerosAfterACommit() throws IOException {
    start(1);
    List<String> many = new ArrayList<>();
    IntStream.range(0, 2_000).forEach(round -> many.addAll(values(0, 300, "")));
    Map<String, Long> expected = new HashMap<>();
    values(0, 300, "").forEach(value -> expected.put(value, 0L));
    expected.putAll(Map.of("v/3", 1L, "v/99", 1L, "v/100", 2L));
    assertEquals(expected, streamHits(index.commit(many, "a")));
    expected.put("new", 0L);
    DirectoryReader later = index.commit(List.of("new", "v/3"), "a");
    assertEquals(expected, streamHits(later));
    assertEquals(expected, streamHits(later));
    assertEquals(2, engine.usage().columnLoads);
    assertTrue(engine.usage().bytes < 100_000);
  }

  @Test
  public void aTreeIsStreamedWhereItsColumnsFitAndItsOverlapsDoNot() throws IOException {
    start(1);
    int docs = 50_000;
    DirectoryReader reader = index.commitSets(docs, List.of("v/1", "v/2", "v/3", "v/4"), "a");
    for (int request = 0; request < 5; request++) {
      try (Session session = new Session(reader, -1)) {
        Tally all = Tally.ofDocuments(TestIndex.allDocs(session), Caching.NEVER);
        Demand demand = Demand.withFallback(Demand.Fallback.NONE).onCountsOf(all);
        TreeView tree = FieldValues.tree(session, FIELD, "/", false, 1, demand);
        Sources sources = Sources.ofTree(all, tree, "", null, OptionalDouble.empty());
        Bucket top =
            Plan.answer(session, Shape.ofTree(new Level(), 2, false), sources).children.get(0);
        assertEquals(docs, top.count);
        assertEquals(4, top.children.stream().filter(leaf -> leaf.count == docs).count());
        assertTrue(demand.explanations.get("a").get().startsWith("streamed"));
      }
    }
  }

  @Test
  public void aStreamedFieldIsLoadedOnceOnlyItsOwnTermsIsInTheWay() throws IOException {
    start(1);
    List<String> many = new ArrayList<>();
    IntStream.range(0, 66).forEach(round -> many.addAll(values(0, 5_000, "")));
    DirectoryReader reader = index.commit(many, "a");
    try (TestIndex other = new TestIndex();
        Session busy = new Session(other.commit(values(0, 5_000, ""), "b"), -1)) {
      FieldValues.view(busy, IndexField.terms("b"));
      assertTrue(wayToCountAll(reader).startsWith("streamed"));
    }
    engine.cache.awaitOthersFreeing();
    assertTrue(wayToCountAll(reader).startsWith("loaded"));
    assertEquals("in memory", wayToCountAll(reader));
  }

  private static String wayToCountAll(DirectoryReader reader) throws IOException {
    try (Session session = new Session(reader, -1)) {
      Tally all = Tally.ofDocuments(TestIndex.allDocs(session), Caching.NEVER);
      Demand demand = Demand.withFallback(Demand.Fallback.NONE).onCountsOf(all);
      FieldValues.view(session, FIELD, demand);
      return demand.explanations.get("a").get();
    }
  }

  private static Map<String, Long> streamHits(DirectoryReader reader) throws IOException {
    try (Session session = new Session(reader, -1)) {
      Docs hits = Docs.of(session, HITS, HITS.length);
      Level level = new Level();
      Demand demand =
          Demand.withFallback(Demand.Fallback.NONE)
              .onCountsOf(Tally.ofDocuments(hits, Caching.NEVER))
              .forLevel(level, true);
      FieldView view = FieldValues.view(session, FIELD, demand);
      assertTrue(demand.explanations.get("a").get().startsWith("streamed"));
      return TestIndex.count(hits, view, level);
    }
  }

  @Test
  public void nothingIsEvictedForAFieldThatCannotFit() throws IOException {
    largeIndex(2);
    DirectoryReader reader = index.commit(List.of("red"), "small");
    assertTrue(isCountedNatively(reader, "small", orFallback()));
    for (int request = 0; request < 2_000; request++) {
      assertFalse(isCountedNatively(reader, "a", orFallback()));
    }
    assertEquals(OF_HITS, countHits(reader));
    assertThrows(
        OverBudgetException.class, () -> isCountedNatively(reader, "a", Demand.insistent()));
    assertEquals(0, engine.usage().evictions);
  }

  @Test
  public void nothingIsEvictedForScratchLargerThanTheBudget() throws IOException {
    start(1);
    DirectoryReader reader = index.commit(Collections.nCopies(3 * PER_SEGMENT, "same"), "a");
    assertTrue(isCountedNatively(reader, "a", Demand.insistent()));
    try (Session session = new Session(reader, -1)) {
      int[] all = IntStream.range(0, reader.maxDoc()).toArray();
      assertThrows(OverBudgetException.class, () -> Docs.of(session, all, all.length));
    }
    assertEquals(0, engine.usage().evictions);
  }

  @Test
  public void fieldsInUseKeepTheirPlaceAndIdleOnesYieldIt() throws IOException {
    start(1);
    String[] fields = {"a", "b", "c", "d"};
    DirectoryReader reader = index.commit(values(0, 250, "x".repeat(1000)), fields);
    for (int round = 0; round < 50; round++) {
      for (String field : fields) {
        isCountedNatively(reader, field, orFallback());
      }
    }
    long loads = engine.usage().columnLoads;
    assertTrue(loads + " loads", loads == 2 || loads == 3);
    assertEquals(0, engine.usage().evictions);
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
    while (!isCountedNatively(reader, "d", orFallback())) {
      assertTrue("d was never loaded", System.nanoTime() < deadline);
    }
    assertEquals(loads + 1, engine.usage().columnLoads);
  }

  @Test
  public void aLoadInTheBackgroundKeepsItsReaderOpenAndEndsWithTheEngine() throws Exception {
    DirectoryReader reader = largeIndex(256);
    CompletableFuture<Void> isClosed = new CompletableFuture<>();
    CompletableFuture<Integer> loaded = new CompletableFuture<>();
    IOConsumer<Session> load =
        session -> {
          isClosed.join();
          FieldValues.view(session, FIELD);
          loaded.complete(reader.getRefCount());
          while (true) {
            session.check();
          }
        };
    assumeTrue("no second core", engine.background.serves(reader));
    Runnable start = engine.background.prepare(reader, load, () -> fail("no core was idle"));
    reader.close();
    start.run();
    isClosed.complete(null);
    assertEquals(1, (int) loaded.get());
    engine.background.close();
    assertEquals(0, reader.getRefCount());
  }

  @Test
  public void requestsWithLittleTimeFinishColumnsViewAndTaxonomyBetweenThem() throws IOException {
    DirectoryReader reader = largeIndex(256);
    int stopped = 0;
    for (boolean isWhole = false; !isWhole; ) {
      try (Session session = new Session(reader, 1_000_000)) {
        FieldValues.tree(session, FIELD, "/", false, 1, Demand.insistent());
        isWhole = true;
      } catch (StoppedException e) {
        assertTrue("no progress", ++stopped < 3_000);
      }
    }
    assertTrue(stopped > 0);
    try (Session session = new Session(reader, -1)) {
      Docs all = TestIndex.allDocs(session);
      assertEquals(
          3 * PER_SEGMENT,
          FieldValues.tree(session, FIELD, "/", false, 1, Demand.insistent())
              .inNode(all, "v")
              .size());
    }
    assertEquals(3, engine.usage().columnLoads);
  }

  private void start(int megabytes) throws IOException {
    engine = TestIndex.engineWith(megabytes);
    index = new TestIndex();
  }

  private DirectoryReader largeIndex(int megabytes) throws IOException {
    start(megabytes);
    index.commit(values(0, PER_SEGMENT, ""), "a");
    index.commit(values(PER_SEGMENT, PER_SEGMENT, ""), "a");
    return index.commit(values(2 * PER_SEGMENT, PER_SEGMENT, ""), "a");
  }

  private static List<String> values(int first, int count, String suffix) {
    return IntStream.range(first, first + count)
        .mapToObj(number -> "v/" + number + suffix)
        .collect(Collectors.toList());
  }

  private static Map<String, Long> countHits(DirectoryReader reader) throws IOException {
    try (Session session = new Session(reader, -1)) {
      Docs hits = Docs.of(session, HITS, HITS.length);
      Level level = new Level();
      level.minCount = 1;
      Demand demand = Demand.withFallback(Demand.Fallback.NONE).on(hits).forLevel(level, true);
      return TestIndex.count(hits, FieldValues.view(session, FIELD, demand), level);
    }
  }

  private static boolean isCountedNatively(DirectoryReader reader, String field, Demand demand)
      throws IOException {
    try (Session session = new Session(reader, -1)) {
      FieldValues.view(session, IndexField.terms(field), demand);
      return true;
    } catch (FallbackException e) {
      return false;
    }
  }

  private static Demand orFallback() {
    return Demand.withFallback(Demand.Fallback.COUNTS).onWholeField(250);
  }
}
