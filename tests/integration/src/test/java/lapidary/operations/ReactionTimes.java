package lapidary.operations;

import static org.junit.Assert.assertEquals;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import lapidary.harness.Core;
import lapidary.harness.Response;
import lapidary.harness.SolrProcess;
import org.junit.Test;

/** Measures how soon work stops and limits refuse, as a client sees it, under a heap of 128 MB. */
public class ReactionTimes {
  private static final int ROUNDS = 9;
  private static final int ALLOWED_MILLIS = 300;

  @Test
  public void measure() {
    try (SolrProcess solr =
        Warehouse.copy("reactions")
            .jvmFlags("-Xmx128m")
            .property("lapidary.memoryMB", 256)
            .start()) {
      Core core = solr.core("large");
      print(
          "past timeAllowed",
          () -> {
            Response response = core.select(Questions.ENDLESS.add("timeAllowed", ALLOWED_MILLIS));
            FaultsTest.assertStopped(response);
            return response.nanos() - TimeUnit.MILLISECONDS.toNanos(ALLOWED_MILLIS);
          });
      print(
          "from cancelling",
          () -> {
            CancellableRequest request = new CancellableRequest(solr);
            long start = System.nanoTime();
            Response response = request.cancel();
            long nanos = System.nanoTime() - start;
            FaultsTest.assertStopped(response);
            return nanos;
          });
      Questions.pastLimits()
          .forEach(
              (request, limit) ->
                  print(
                      String.format("%s refuses %.100s", limit, request),
                      () -> {
                        Response response = core.select(request);
                        assertEquals(response.errorMessage(), 400, response.status());
                        return response.nanos();
                      }));
    }
  }

  private static void print(String what, LongSupplier nanos) {
    long[] millis =
        LongStream.generate(nanos)
            .limit(ROUNDS)
            .map(TimeUnit.NANOSECONDS::toMillis)
            .sorted()
            .toArray();
    System.out.printf(
        "median %4d ms, most %4d ms: %s%n", millis[ROUNDS / 2], millis[ROUNDS - 1], what);
  }
}
