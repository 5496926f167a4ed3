package lapidary.lucene.engine.values;

import static org.junit.Assert.assertEquals;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.junit.Before;
import org.junit.Test;

/** The choice of a way to a field's values, from figures alone. */
public class StrategyTest {
  private static final double MS = 1e6;
  private static final long MB = 1 << 20;

  private final Costs costs = new Costs();
  private final Strategy.Room room = new Strategy.Room();
  private final LoadHistory history = new LoadHistory();

  @Before
  public void aLoadOf100MsAnd10Mb() {
    costs.field = new LoadCost();
    costs.field.columnNanos = 100 * MS;
    costs.field.missingBytes = 10 * MB;
    costs.field.totalBytes = 10 * MB;
    room.budgetBytes = 100 * MB;
    room.freeBytes = 100 * MB;
  }

  @Test
  public void choosingChangesNothing() {
    costs.readingHits = 60 * MS;
    for (int request = 0; request < 5; request++) {
      assertEquals(Strategy.Way.READ_HITS, Strategy.choose(costs, room, history, Set.of()).way);
    }
  }

  @Test
  public void aFieldIsLoadedOnceDoingWithoutHasCostAsMuch() {
    costs.readingHits = 30 * MS;
    assertEquals("READ_HITS READ_HITS READ_HITS LOAD", ways(4));
  }

  @Test
  public void theFallbackIsTakenUnlessReadingIsClearlyCheaper() {
    costs.readingHits = MS;
    costs.fallback = 1.9 * MS;
    assertEquals("FALLBACK", ways(1));
    costs.fallback = 2.1 * MS;
    assertEquals("READ_HITS", ways(1));
  }

  @Test
  public void fieldsInUseAreNotEvictedWhileThereIsAnotherWay() {
    costs.fallback = 500 * MS;
    room.freeBytes = MB;
    assertEquals("FALLBACK FALLBACK FALLBACK FALLBACK", ways(4));
    room.hasIdleField = true;
    assertEquals("FALLBACK LOAD", ways(2));
  }

  @Test
  public void eachWayThatRunsOutOfMemoryLeavesTheNext() {
    costs.terms = new LoadCost();
    costs.streaming = MS;
    costs.streamingBytes = MB;
    assertEquals(Strategy.Way.LOAD, Strategy.choose(costs, room, history, Set.of()).way);
    Set<Strategy.Way> failed = EnumSet.of(Strategy.Way.LOAD);
    assertEquals(Strategy.Way.STREAM, Strategy.choose(costs, room, history, failed).way);
    failed.add(Strategy.Way.STREAM);
    assertEquals(Strategy.Way.NONE, Strategy.choose(costs, room, history, failed).way);
  }

  private String ways(int requests) {
    List<String> ways = new ArrayList<>();
    while (ways.size() < requests) {
      Strategy choice = Strategy.choose(costs, room, history, Set.of());
      history.note(choice, costs, 0);
      ways.add(choice.way.name());
    }
    return String.join(" ", ways);
  }
}
