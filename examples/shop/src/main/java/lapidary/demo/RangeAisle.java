package lapidary.demo;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import lapidary.harness.Params;

/**
 * Ranges of one round width that cover a numeric field. A choice is a range's lower bound, or the
 * two ends of the slider as {@code 20..75}.
 */
final class RangeAisle extends Aisle {
  private static final int MAX_GAPS = 8;

  private final long start;
  private final long end;
  private final long gap;

  RangeAisle(String field, boolean onChildren, double min, double max) {
    super(field, onChildren);
    gap = roundGap((max - min) / MAX_GAPS);
    start = (long) Math.floor(min / gap) * gap;
    end = ((long) Math.floor(max / gap) + 1) * gap;
  }

  /** Whole numbers, so that every numeric type holds the bounds exactly. */
  private static long roundGap(double atLeast) {
    long power = (long) Math.pow(10, Math.floor(Math.log10(Math.max(1, atLeast))));
    for (int step : new int[] {1, 2, 5}) {
      if (step * power >= atLeast) {
        return step * power;
      }
    }
    return 10 * power;
  }

  @Override
  Map<String, Object> description() {
    return Map.of("kind", "ranges", "gap", gap);
  }

  @Override
  boolean hasSlider() {
    return true;
  }

  @Override
  String query(String choice) {
    if (choice.matches("-?\\d{1,18}\\.\\.-?\\d{1,18}")) {
      return Survey.escape(field()) + ":[" + choice.replace("..", " TO ") + "]";
    } else if (!choice.matches("-?\\d{1,18}")) {
      throw new DemoException("A range of " + field() + " starts at a whole number: " + choice);
    }
    long from = Long.parseLong(choice);
    return Survey.escape(field()) + ":[" + from + " TO " + (from + gap) + "}";
  }

  @Override
  Params facet(String key, String sought) {
    String range = prefix() + "range";
    return Params.of(range, "{!key=" + key + " ex=" + key + "}" + field())
        .add(range + ".start", start)
        .add(range + ".end", end)
        .add(range + ".gap", gap);
  }

  @Override
  Map<String, Object> stockFacet(String measure, String sought) {
    return Map.of("type", "range", "field", field(), "start", start, "end", end, "gap", gap);
  }

  @Override
  Map<String, Long> counts(JsonNode facetCounts, String key) {
    return pairs(facetCounts.required("facet_ranges").required(key).required("counts"));
  }

  @Override
  String choice(JsonNode bucketValue) {
    return Long.toString(Math.round(bucketValue.asDouble()));
  }
}
