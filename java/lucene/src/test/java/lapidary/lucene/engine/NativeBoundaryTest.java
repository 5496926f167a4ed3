package lapidary.lucene.engine;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertSame;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.lucene.util.IOUtils;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;
import org.junit.function.ThrowingRunnable;

/** Each misuse of the native library is an exception, after which the session still counts. */
public class NativeBoundaryTest {
  private static final Map<String, Long> COUNTS = Map.of("blue", 1L, "red", 2L);
  private static final byte[] SHAPE = Shape.ofPivot(List.of(new Level())).encode();

  private TestIndex index;
  private Session session;
  private long scope;
  private Docs docs;
  private FieldView view;
  private byte[] sources;
  private long builder;

  @Before
  public void open() throws IOException {
    index = new TestIndex();
    session = new Session(index.commit(List.of("red", "blue", "red"), "color"), -1);
    scope = session.scope;
    docs = TestIndex.allDocs(session);
    view = FieldView.of(session, IndexField.terms("color"));
    sources =
        Sources.ofPivot(Tally.ofDocuments(docs, Tally.Caching.NEVER), List.of(Cutter.byValue(view)))
            .encode();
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
    assertBadHandle(() -> Native.answer(scope, SHAPE, sources, new byte[0], false, null));
  }

  @Test
  public void forgedHandles() {
    for (long forged : new long[] {0, -1, Long.MIN_VALUE, Long.MAX_VALUE, scope + (1L << 32)}) {
      assertBadHandle(() -> Native.free(forged));
      assertBadHandle(() -> Native.engineUsage(forged));
      assertBadHandle(() -> Native.takeTrace(forged));
      assertBadHandle(() -> Native.openBlocks(scope, forged));
      assertBadHandle(() -> Native.openView(scope, new long[] {forged}));
    }
  }

  @Test
  public void handlesOfAnotherType() {
    assertBadHandle(() -> Native.docsSize(scope));
    assertBadHandle(() -> Native.openScope(scope, 0, new int[0], -1));
    assertBadHandle(() -> Native.finishColumn(view.handle));
    assertBadHandle(() -> Native.openView(scope, new long[] {builder}));
    assertBadHandle(() -> Native.childrenOf(scope, docs.handle, docs.handle, 0));
    assertBadHandle(() -> Native.answer(docs.handle, SHAPE, sources, new byte[0], false, null));
  }

  @Test
  public void nullArrays() {
    assertInvalid("", () -> Native.openScope(session.engine.handle, 0, null, -1));
    assertInvalid("", () -> Native.docsFromBits(scope, null));
    assertInvalid("", () -> Native.docsFromList(scope, null, 0));
    assertInvalid("", () -> Native.addTerms(scope, builder, null, new int[] {1}, 1));
    assertInvalid("", () -> Native.addTerms(scope, builder, new byte[1], null, 1));
    assertInvalid("", () -> Native.addValues(scope, builder, null, new long[1], 1));
    assertInvalid("", () -> Native.addValues(scope, builder, new int[1], null, 1));
    assertInvalid("", () -> Native.openView(scope, null));
    assertInvalid("", () -> Native.answer(scope, null, sources, new byte[0], false, null));
    assertInvalid("", () -> Native.answer(scope, SHAPE, null, new byte[0], false, null));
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
    assertInvalid("can hold", () -> Native.openScope(session.engine.handle, 0, new int[] {-1}, -1));
    assertInvalid("past the last segment", () -> Docs.of(session, new int[] {3}, 1));
    assertInvalid("past the last segment", () -> Docs.of(session, new int[] {-1}, 1));
    assertFails(
        OverBudgetException.class,
        "lapidary.memoryMB",
        () -> Native.beginTerms(scope, 1, true, Integer.MAX_VALUE));
  }

  @Test
  public void shapesThatAreCutShort() {
    for (int length = 0; length < SHAPE.length; length++) {
      byte[] shape = Arrays.copyOf(SHAPE, length);
      assertInvalid(
          "malformed", () -> Native.answer(scope, shape, sources, new byte[0], false, null));
    }
  }

  @Test
  public void docSetsOfAnotherReader() throws IOException {
    try (Session later = new Session(index.commit(List.of("green"), "color"), -1)) {
      Docs foreign = TestIndex.allDocs(later);
      Shape shape = Shape.ofPivot(List.of(new Level()));
      String cause = "different index readers";
      assertInvalid(cause, () -> docs.and(foreign));
      assertInvalid(cause, () -> Native.openBlocks(scope, foreign.handle));
      assertInvalid(
          cause,
          () ->
              session.answer(
                  shape,
                  Sources.ofPivot(
                      Tally.ofDocuments(foreign, Tally.Caching.NEVER),
                      List.of(Cutter.byValue(view)))));
      assertInvalid(
          cause,
          () ->
              later.answer(
                  shape,
                  Sources.ofPivot(
                      Tally.ofDocuments(foreign, Tally.Caching.NEVER),
                      List.of(Cutter.byValue(view)))));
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
    byte[] filtered = Shape.ofPivot(List.of(level)).encode();
    assertInvalid("", () -> Native.answer(scope, filtered, sources, new byte[0], false, null));
    level.filter = key -> key.utf8ToString().equals("red");
    assertEquals(Map.of("red", 2L), TestIndex.count(session, view, level));
  }

  @Test
  public void sessionWithoutTimeStops() {
    try (Session late = new Session(session.reader, 0)) {
      Sources one =
          Sources.ofPivot(
              Tally.ofDocuments(Docs.of(late, new int[] {0}, 1), Tally.Caching.NEVER),
              List.of(Cutter.byValue(view)));
      assertFails(
          StoppedException.class,
          "time",
          () -> late.answer(Shape.ofPivot(List.of(new Level())), one));
    }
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
