package lapidary.pivot;

import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.StringJoiner;
import lapidary.harness.Response;

/** Reads pivots from answers, and knows what a percentile is. */
public final class Pivots {
  public static final List<Double> PERCENTILES =
      List.of(0.0, 0.1, 1.0, 25.0, 50.0, 66.6, 90.0, 99.9, 100.0);

  private Pivots() {}

  /** The buckets of an answer's only pivot. */
  public static JsonNode of(Response answer) {
    JsonNode pivots = answer.json().requiredAt("/facet_counts/facet_pivot");
    assertEquals(1, pivots.size());
    return pivots.elements().next();
  }

  /** Buckets as text, such as "a 2 {x 1, y 1}, b 1". */
  public static String outline(JsonNode buckets) {
    StringJoiner text = new StringJoiner(", ");
    for (JsonNode bucket : buckets) {
      String below = outline(bucket.path("pivot"));
      text.add(
          bucket.get("value").asText()
              + " "
              + bucket.get("count")
              + (below.isEmpty() ? "" : " {" + below + "}"));
    }
    return text.toString();
  }

  public static double percentile(double[] sorted, double percent) {
    double rank = percent / 100 * (sorted.length - 1);
    double below = sorted[(int) rank];
    return below + (rank - (int) rank) * (sorted[(int) Math.ceil(rank)] - below);
  }
}
