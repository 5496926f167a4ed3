package lapidary.dropin;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Random ranges that suit a field. */
final class Ranges {
  private Ranges() {}

  /** The options that {@code facet.range} and JSON's ranges share. */
  static Map<String, Object> steps(Dice dice, Field field) {
    Map<String, Object> options = new LinkedHashMap<>();
    if (field.name.contains("Date")) {
      options.put(
          "start",
          dice.of(
              "1969-12-31T23:59:59.999Z",
              "1970-01-01T00:00:00Z",
              "1990-03-09T04:00:00Z/YEAR-21YEARS"));
      options.put("end", dice.of("2024-02-29T12:00:00.500Z", "2030-01-01T00:00:00Z/DAY+1MONTH"));
      options.put("gap", dice.of("+20YEARS", "+200MONTHS", "+9000DAYS/DAY"));
    } else if (field.name.matches(".*(Float|Double).*")) {
      options.put("start", dice.of(-10, -2.5, "-0.0", 0));
      options.put("end", dice.of(0, 0.1, 10));
      options.put("gap", dice.of(2.5, 3.3, 10));
    } else {
      boolean isWide = field.name.matches("year|codes");
      options.put("start", dice.of(-10, 0, 2, 9));
      options.put("end", isWide ? 1950 : dice.of(9, 10, 30));
      options.put("gap", isWide ? dice.of(195, 700) : dice.of(3, 7, 10));
    }
    if (dice.oneIn(3)) {
      options.put("hardend", true);
    }
    if (dice.oneIn(2)) {
      options.put(
          "other",
          dice.of(
              "all",
              "before",
              "after",
              "between",
              List.of("after", "before"),
              List.of("all", "none")));
    }
    if (dice.oneIn(2)) {
      options.put(
          "include",
          dice.of(
              "lower",
              "upper",
              "edge",
              "outer",
              "all",
              List.of("edge", "lower"),
              List.of("upper", "outer")));
    }
    return options;
  }

  /** Two of the field's values in order, or stars. */
  static List<String> ends(Dice dice, Field field) {
    List<String> values = new ArrayList<>(field.values);
    if (field.hasTerms) {
      Collections.sort(values);
    }
    int lower = dice.below(values.size());
    int upper = lower + dice.below(values.size() - lower);
    return List.of(
        dice.oneIn(4) ? "*" : values.get(lower), dice.oneIn(4) ? "*" : values.get(upper));
  }

  static String interval(Dice dice, Field field) {
    String ends =
        ends(dice, field).stream()
            .map(end -> end.replace(",", "\\,"))
            .collect(Collectors.joining(dice.oneIn(5) ? " , " : ","));
    return dice.of("[", "(") + ends + dice.of("]", ")");
  }
}
