package lapidary.lucene.engine.plan;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.StoppedException;
import lapidary.lucene.engine.TestIndex;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.jni.Native;
import lapidary.lucene.engine.jni.WireWriter;
import lapidary.lucene.engine.session.Session;
import lapidary.lucene.engine.values.FieldValues;
import lapidary.lucene.engine.values.IndexField;
import org.apache.lucene.util.IOUtils;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;
import org.junit.function.ThrowingRunnable;

/** Each misuse of the native library is an exception, after which the session still counts. */
public class NativeBoundaryTest {
  private static final Map<String, Long> COUNTS = Map.of("blue", 1L, "red", 2L);

  private TestIndex index;
  private Session session;
  private long scope;
  private Docs docs;
  private FieldView view;
  private byte[] plan;
  private long[] objects;
  private long builder;

  @Before
  public void open() throws IOException {
    index = new TestIndex();
    session = new Session(index.commit(List.of("red", "blue", "red"), "color"), -1);
    scope = session.scope;
    docs = TestIndex.allDocs(session);
    view = FieldValues.view(session, IndexField.terms("color"));
    WireWriter written = planOf(docs, new Level()).write(false);
    plan = written.finish();
    objects = written.objects();
    builder = session.own(() -> Native.beginTerms(scope, 3, false, 2));
  }

  @After
  public void close() throws IOException {
    IOUtils.close(session::close, index);
  }

  @Test
  public void staleHandlesAndSecondFrees() {
    long stale = Native.docsFromList(scope, new int[] {1}, 1);
    Native.free(stale);
    assertBadHandle(() -> Native.docsSize(stale));
    assertBadHandle(() -> Native.intersect(scope, docs.handle, stale));
    assertBadHandle(() -> Native.free(stale));
    docs.close();
    assertBadHandle(() -> Native.answer(scope, plan, objects, null));
  }

  @Test
  public void repliesThatWouldFillTheHeapAreRefused() {
    Merge merge = new Merge(Shape.ofPivot(List.of(new Level())), 1, 0, 0, -1);
    byte[] reply = new byte[1 << 20];
    while (merge.replyBytes() <= Runtime.getRuntime().maxMemory()) {
      merge.add(0, reply);
    }
    String message = assertThrows(OverBudgetException.class, merge::requireHeap).getMessage();
    assertTrue(message, message.contains("facet.exact"));
  }

  @Test
  public void forgedHandles() {
    for (long forged : new long[] {0, -1, Long.MIN_VALUE, Long.MAX_VALUE, scope + (1L << 32)}) {
      assertBadHandle(() -> Native.free(forged));
      assertBadHandle(() -> Native.engineUsage(forged));
      assertBadHandle(() -> Native.greatestKey(forged));
      assertBadHandle(() -> Native.answer(scope, plan, new long[] {forged}, null));
      assertBadHandle(() -> Native.openBlocks(scope, forged));
      assertBadHandle(() -> Native.openView(scope, new long[] {forged}));
    }
  }

  @Test
  public void handlesOfAnotherType() {
    assertBadHandle(() -> Native.docsSize(scope));
    assertBadHandle(() -> Native.openScope(scope, 0, new int[0], -1, null));
    assertBadHandle(() -> Native.finishColumn(view.handle, true));
    assertBadHandle(() -> Native.openView(scope, new long[] {builder}));
    assertBadHandle(() -> Native.childrenOf(scope, docs.handle, docs.handle, 0));
    assertBadHandle(() -> Native.answer(docs.handle, plan, objects, null));
  }

  @Test
  public void nullArrays() {
    assertInvalid("", () -> Native.openScope(session.engine.handle, 0, null, -1, null));
    assertInvalid("", () -> Native.docsFromBits(scope, null));
    assertInvalid("", () -> Native.docsFromList(scope, null, 0));
    assertInvalid("", () -> Native.addTerms(scope, builder, null, new int[] {1}, 1));
    assertInvalid("", () -> Native.addTerms(scope, builder, new byte[1], null, 1));
    assertInvalid("", () -> Native.addValues(scope, builder, null, new long[1], 1));
    assertInvalid("", () -> Native.addValues(scope, builder, new int[1], null, 1));
    assertInvalid("", () -> Native.openView(scope, null));
    assertInvalid("", () -> Native.answer(scope, null, objects, null));
    assertInvalid("", () -> Native.answer(scope, plan, null, null));
  }

  @Test
  public void negativeAndExcessiveLengths() {
    for (int length : new int[] {-1, Integer.MIN_VALUE, 2, Integer.MAX_VALUE}) {
      String cause = length < 0 ? "negative" : "does not hold";
      assertInvalid(cause, () -> Native.docsFromList(scope, new int[1], length));
      assertInvalid(cause, () -> Native.addValues(scope, builder, new int[2], new long[1], length));
      assertInvalid(cause, () -> Native.addTerms(scope, builder, new byte[1], new int[1], length));
      assertInvalid(
          cause, () -> Native.addTerms(scope, builder, new byte[1], new int[] {length}, 1));
    }
    assertInvalid("negative", () -> Native.beginTerms(scope, -1, false, 1));
    assertInvalid("negative", () -> Native.beginTerms(scope, 1, false, -1));
    assertInvalid(
        "can hold", () -> Native.openScope(session.engine.handle, 0, new int[] {-1}, -1, null));
    assertInvalid("past the last segment", () -> Docs.of(session, new int[] {3}, 1));
    assertInvalid("past the last segment", () -> Docs.of(session, new int[] {-1}, 1));
    assertFails(
        OverBudgetException.class,
        "lapidary.memoryMB",
        () -> Native.beginTerms(scope, 1, true, Integer.MAX_VALUE));
  }

  @Test
  public void plansThatAreCutShort() {
    for (int length = 0; length < plan.length; length++) {
      byte[] start = Arrays.copyOf(plan, length);
      assertInvalid("malformed", () -> Native.answer(scope, start, objects, null));
    }
  }

  @Test
  public void plansThatLackAnObject() {
    assertInvalid("lacks", () -> Native.answer(scope, plan, new long[] {view.handle}, null));
  }

  @Test
  public void docSetsOfAnotherReader() throws IOException {
    try (Session later = new Session(index.commit(List.of("green"), "color"), -1)) {
      Docs foreign = TestIndex.allDocs(later);
      String cause = "different index readers";
      assertInvalid(cause, () -> docs.and(foreign));
      assertInvalid(cause, () -> Native.openBlocks(scope, foreign.handle));
      for (Session either : List.of(session, later)) {
        assertInvalid(cause, () -> planOf(foreign, new Level()).run(either).get(0).root());
      }
    }
  }

  @Test
  public void anExceptionOfTheKeyFilterReachesTheCaller() {
    RuntimeException thrown = new UnsupportedOperationException("from the filter");
    Level level = new Level();
    level.filter =
        key -> {
          throw thrown;
        };
    assertSame(
        thrown, assertThrows(RuntimeException.class, () -> TestIndex.count(session, view, level)));
    byte[] filtered = planOf(docs, level).write(false).finish();
    assertInvalid("", () -> Native.answer(scope, filtered, objects, null));
    level.filter = key -> key.utf8ToString().equals("red");
    assertEquals(Map.of("red", 2L), TestIndex.count(session, view, level));
  }

  @Test
  public void sessionWithoutTimeStops() {
    try (Session late = new Session(session.reader, 0)) {
      Plan one = planOf(Docs.of(late, new int[] {0}, 1), new Level());
      assertFails(StoppedException.class, "time", () -> one.run(late).get(0).root());
    }
  }

  private Plan planOf(Docs counted, Level level) {
    Sources sources = new Sources(Tally.ofDocuments(counted, Caching.NEVER));
    return new Plan()
        .add(
            Question.whole(Shape.ofPivot(List.of(level))),
            sources.cut(level, Cutter.byValue(view)));
  }

  private void assertBadHandle(ThrowingRunnable call) {
    assertFails(IllegalStateException.class, "handle", call);
  }

  private void assertInvalid(String cause, ThrowingRunnable call) {
    assertFails(IllegalArgumentException.class, cause, call);
  }

  private void assertFails(Class<? extends Throwable> type, String cause, ThrowingRunnable call) {
    String message = assertThrows(type, call).getMessage();
    assertTrue(message, message.contains(cause));
    assertEquals(COUNTS, TestIndex.count(session, view, new Level()));
  }
}
