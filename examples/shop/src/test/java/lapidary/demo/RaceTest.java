package lapidary.demo;

import static org.junit.Assert.assertEquals;

import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.IntFunction;
import lapidary.harness.ConfigSet;
import lapidary.harness.Core;
import lapidary.harness.Params;
import lapidary.harness.Response;
import lapidary.harness.SharedSolr;
import org.junit.Test;

/** Neither side of a comparison always goes first. */
public class RaceTest {
  @Test
  public void theSidesTakeTurnsAndWarmUpsDoNotCount() {
    try (Core core = SharedSolr.newCore(ConfigSet.demo())) {
      StringJoiner order = new StringJoiner(" ");
      Response[] last = new Response[1];
      Function<String, IntFunction<Response>> side =
          name ->
              round -> {
                order.add(name + round);
                last[0] = core.select(Params.of("q", "*:*"));
                return last[0];
              };
      Race race = new Race(2, 1, round -> {}, side.apply("L"), side.apply("S"));
      assertEquals("S1 L1 L2 S2 S3 L3", order.toString());
      assertEquals(last[0].nanos() / 1e6, race.lapidaryMillis, 0);
    }
  }
}
