package lapidary.dropin;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import lapidary.harness.Params;

/** Random queries, ranges, intervals and statistics of any type. One in five holds a mistake. */
public final class RangeRequests implements Supplier<Request> {
  static final Set<String> ODDITIES =
      Set.of(
          "intervals of this field type",
          "statistics of this field type",
          "facet.range.method=dv on ranges that end where they start");

  private static final List<Params> MISTAKES =
      List.of(
          Params.of("facet.query", "id:("),
          Params.of("facet.query", ""),
          Params.of("facet.query", "{!key=open"),
          Params.of("facet.query", "{!frange l=3 cache=false cost=200}size_i"),
          Params.of("facet.query", "{!threads=x}id:p1"),
          Params.of("facet.range", "undefined"),
          Params.of(
              "facet.range",
              "id",
              "facet.range.start",
              0,
              "facet.range.end",
              9,
              "facet.range.gap",
              3),
          Params.of("facet.interval", "size_i"),
          Params.of("facet.interval", "size_i", "facet.interval.set", "[9,1]"),
          Params.of("facet.interval", "size_i", "facet.interval.set", "[1,x]"),
          Params.of("facet.interval", "size_i", "facet.interval.set", "1,2"),
          Params.of("facet.interval", "undefined", "facet.interval.set", "[1,2]"),
          Params.of("facet.heatmap", "id"),
          Params.of("group.facet", true),
          Params.of("lapidary", false));

  private final Dice dice;
  private final Vocabulary vocabulary;

  public RangeRequests(Dice dice, Vocabulary vocabulary) {
    this.dice = dice;
    this.vocabulary = vocabulary;
  }

  @Override
  public Request get() {
    Params search = vocabulary.search(dice);
    Params params = search.add("facet", true);
    Set<String> named = new HashSet<>();
    for (int left = 1 + dice.below(4); left > 0; left--) {
      String local = "{!key=k" + left + (dice.oneIn(3) ? " ex=" + vocabulary.tags(dice) : "");
      int kind = dice.below(4);
      Field field = kind == 1 ? vocabulary.number(dice) : vocabulary.field(dice);
      if (named.add(field.name)) {
        params =
            params.and(
                kind == 0
                    ? query(local)
                    : kind == 1
                        ? range(local, field)
                        : kind == 2 ? intervals(local, field) : statistics(local, field));
      }
    }
    if (dice.oneIn(4)) {
      params = params.add("TZ", dice.of("Pacific/Auckland", "America/St_Johns"));
    }
    boolean isPlain = !dice.oneIn(5);
    return new Request(isPlain ? params : params.and(dice.among(MISTAKES)), isPlain);
  }

  private Params query(String local) {
    String caching = dice.oneIn(6) ? " cache=false}" : "}";
    return Params.of(
        "facet.query", (dice.oneIn(3) ? "" : local + caching) + vocabulary.query(dice));
  }

  private Params range(String local, Field field) {
    String scope = "f." + field.name + ".facet.";
    boolean isBare = dice.oneIn(3);
    Params params =
        Params.of(
            "facet.range",
            (isBare ? "" : local + dice.of("}", " facet.range.method=dv}")) + field.name);
    for (Map.Entry<String, Object> option : Ranges.steps(dice, field).entrySet()) {
      Object value = option.getValue();
      params =
          params.add(
              scope + "range." + option.getKey(),
              value instanceof List ? ((List<?>) value).toArray() : new Object[] {value});
    }
    // Solr's coordinator lifts the shards' mincount only for a bare name, and else merges at
    // random.
    return isBare && dice.oneIn(2) ? params.add(scope + "mincount", dice.of(1, 5)) : params;
  }

  private Params intervals(String local, Field field) {
    Params params = Params.of("facet.interval", (dice.oneIn(3) ? "" : local + "}") + field.name);
    for (int left = 1 + dice.below(4); left > 0; left--) {
      String key = dice.oneIn(4) ? "{!key='set " + left + "'}" : "";
      params =
          params.add("f." + field.name + ".facet.interval.set", key + Ranges.interval(dice, field));
    }
    return params;
  }

  /** Sums are left to the requests for pivots, which know the fields where their order shows. */
  private Params statistics(String local, Field field) {
    if (field.name.matches("Text.*|Bool.*|keyword|trail|words|title|span")) {
      return query(local);
    }
    Object wanted =
        dice.of(
            " countDistinct=true",
            " min=true max=true",
            " calcdistinct=true count=true missing=true",
            field.isNumeric() ? " distinctValues=true" : "");
    return Params.of("stats", true, "stats.field", local + wanted + "}" + field.name);
  }
}
