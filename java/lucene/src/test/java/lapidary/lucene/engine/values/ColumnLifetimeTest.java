package lapidary.lucene.engine.values;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.TestIndex;
import lapidary.lucene.engine.docs.Blocks;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.Level;
import lapidary.lucene.engine.session.Engine;
import lapidary.lucene.engine.session.Session;
import lapidary.lucene.engine.session.Usage;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FilterLeafReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.MultiReader;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.QueryBitSetProducer;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.IOUtils;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;

/** When columns are loaded and freed, on an engine with one megabyte. */
public class ColumnLifetimeTest {
  private static final String[] FIELDS = {"a", "b", "c", "d", "e", "f", "g", "h"};

  /** Each takes about 250 KB in a field, so that one field fits and all of them do not. */
  private static final List<String> LONG_VALUES =
      IntStream.range(0, 250).mapToObj(i -> i + "x".repeat(1000)).collect(Collectors.toList());

  /** The field and segment of each read of DocValues. */
  private final List<String> loads = new ArrayList<>();

  private Engine engine;
  private TestIndex index;

  @Before
  public void open() throws IOException {
    engine = TestIndex.engineWith(1);
    index = new TestIndex();
  }

  @After
  public void close() throws IOException {
    IOUtils.close(index, engine::close);
  }

  @Test
  public void columnIsFreedWhenItsSegmentCloses() throws IOException {
    DirectoryReader reader = index.commit(LONG_VALUES, "a");
    assertCountsLongValues(reader, "a");
    assertTrue(heldBytes() > 250_000);
    reader.close();
    assertEquals(0, heldBytes());
  }

  @Test
  public void columnOutlivesItsSegmentWhileInUse() throws IOException {
    DirectoryReader reader = index.commit(List.of("red", "blue", "red"), "a");
    try (Session session = new Session(reader, -1)) {
      FieldView view = FieldValues.view(session, IndexField.terms("a"));
      long loaded = heldBytes();
      reader.close();
      assertEquals(loaded, heldBytes());
      assertEquals(Map.of("blue", 1L, "red", 2L), TestIndex.count(session, view, new Level()));
    }
    assertEquals(0, heldBytes());
  }

  @Test
  public void unchangedSegmentIsNotLoadedAgain() throws IOException {
    DirectoryReader first = index.commit(List.of("red", "blue"), "a");
    assertEquals(Map.of("blue", 1L, "red", 1L), count(first, "a"));
    DirectoryReader second = index.commit(List.of("red", "green"), "a");
    first.close();
    assertEquals(Map.of("blue", 1L, "green", 1L, "red", 2L), count(second, "a"));
    assertEquals(List.of("a0", "a1"), loads);
    second.close();
    assertEquals(0, heldBytes());
  }

  @Test
  public void parentsOfAnUnchangedSegmentAreNotSearchedAgain() throws IOException {
    List<Integer> searched = new ArrayList<>();
    BitSetProducer parents =
        new QueryBitSetProducer(new FieldExistsQuery("a")) {
          @Override
          public BitSet getBitSet(LeafReaderContext segment) throws IOException {
            searched.add(segment.ord);
            return super.getBitSet(segment);
          }
        };
    for (int commit = 1; commit <= 3; commit++) {
      try (Session session = new Session(index.commit(List.of("red", "blue"), "a"), -1)) {
        assertEquals(2 * commit, Blocks.of(session, parents).parents().size());
      }
    }
    assertEquals(List.of(0, 1, 2), searched);
  }

  @Test
  public void idleColumnsMakeRoomOldestFirst() throws IOException {
    DirectoryReader reader = index.commit(LONG_VALUES, FIELDS);
    for (String field : FIELDS) {
      assertCountsLongValues(reader, field);
    }
    loads.clear();
    assertCountsLongValues(reader, "h");
    assertCountsLongValues(reader, "a");
    assertEquals(List.of("a0"), loads);
  }

  @Test
  public void columnsInUseAreNotEvicted() throws IOException {
    DirectoryReader reader = index.commit(LONG_VALUES, FIELDS);
    try (Session session = new Session(reader, -1)) {
      FieldView first = FieldValues.view(session, IndexField.terms("a"));
      OverBudgetException refusal =
          assertThrows(
              OverBudgetException.class,
              () -> {
                for (String field : FIELDS) {
                  FieldValues.view(session, IndexField.terms(field));
                }
              });
      assertTrue(refusal.getMessage(), refusal.getMessage().contains(TestIndex.BUDGET));
      Level one = new Level();
      one.limit = 1;
      assertEquals(Map.of(LONG_VALUES.get(0), 1L), TestIndex.count(session, first, one));
    }
    assertCountsLongValues(reader, "h");
    reader.close();
    assertEquals(0, heldBytes());
  }

  private long heldBytes() {
    engine.cache.awaitOthersFreeing();
    Usage usage = engine.usage();
    return usage.bytes - usage.spareBytes;
  }

  private void assertCountsLongValues(IndexReader reader, String field) throws IOException {
    assertEquals(
        LONG_VALUES.stream().collect(Collectors.toMap(value -> value, value -> 1L)),
        count(reader, field));
  }

  /** Counts through a reader of its own, so that only the columns are kept. */
  private Map<String, Long> count(IndexReader reader, String field) throws IOException {
    IndexReader[] segments =
        reader.leaves().stream()
            .map(leaf -> watched(leaf.reader(), leaf.ord))
            .toArray(IndexReader[]::new);
    try (IndexReader watched = new MultiReader(segments, false);
        Session session = new Session(watched, -1)) {
      return TestIndex.count(session, field);
    }
  }

  private LeafReader watched(LeafReader segment, int number) {
    return new FilterLeafReader(segment) {
      @Override
      public SortedDocValues getSortedDocValues(String field) throws IOException {
        loads.add(field + number);
        return super.getSortedDocValues(field);
      }

      @Override
      public CacheHelper getCoreCacheHelper() {
        return in.getCoreCacheHelper();
      }

      @Override
      public CacheHelper getReaderCacheHelper() {
        return null;
      }
    };
  }
}
