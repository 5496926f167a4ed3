package lapidary.dropin;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.harness.Params;

/** Random {@code facet.field} requests. One in four may hold mistakes and oddities. */
public final class FieldFacetRequests implements Supplier<Request> {
  static final Set<String> ODDITIES = Set.of("a multi-valued enum");

  private static final List<String> MISTAKES =
      List.of(
          "limit=many",
          "limit=2147483647",
          "limit=-7",
          "offset=-1",
          "offset=x",
          "mincount=-1",
          "mincount=1.5",
          "sort=upwards",
          "sort=true",
          "sort=false",
          "missing=perhaps",
          "matches=(",
          "prefix=1",
          "prefix=t",
          "prefix=",
          "contains=1",
          "contains=",
          "excludeTerms=0",
          "exists=true",
          "exists=2",
          "method=uif",
          "method=enum",
          "method=best",
          "zeros=no");

  private final Dice dice;
  private final Vocabulary vocabulary;
  private final boolean hasLocalOptions;

  /**
   * Solr's coordinator ignores local options, while Lapidary gives them the meaning that they have
   * on one core. Across shards, the cloud tests therefore compare them with one core instead.
   */
  public FieldFacetRequests(Dice dice, Vocabulary vocabulary, int shards) {
    this.hasLocalOptions = shards == 1;
    this.dice = dice;
    this.vocabulary = vocabulary;
  }

  @Override
  public Request get() {
    boolean isPlain = !dice.oneIn(4);
    Params params = vocabulary.search(dice).add("facet", true);
    int facets = dice.oneIn(3) ? 2 + dice.below(2) : 1;
    Set<String> named = new TreeSet<>();
    for (int i = 0; i < facets; i++) {
      Field field = vocabulary.field(dice);
      if (named.add(field.name) || !isPlain) {
        params = params.and(facet(field, facets == 1, isPlain));
      }
    }
    if (dice.oneIn(8)) {
      // Solr's threads race to add their warnings to the header.
      params = params.add("facet.threads", dice.of(-1, 0, 2)).add("omitHeader", facets > 1);
    }
    if (!isPlain && dice.oneIn(5)) {
      params =
          params.and(
              dice.among(
                  List.of(
                      Params.of("lapidary", false),
                      Params.of("facet.field", "undefined"),
                      Params.of("facet.field", "{!key=open"),
                      Params.of("facet.field", ""),
                      Params.of("facet.query", vocabulary.query(dice)))));
    }
    return new Request(params, isPlain);
  }

  /** Gives each option locally, for the field, or for the whole request. */
  private Params facet(Field field, boolean isAlone, boolean isPlain) {
    Params params = Params.of();
    StringJoiner local = new StringJoiner(" ", "{!", "}").setEmptyValue("");
    for (Map.Entry<String, Object> option : options(field, isPlain).entrySet()) {
      String name = "facet." + option.getKey();
      int place = dice.below(isAlone ? 3 : 2);
      if (place == 0 && hasLocalOptions) {
        local.add(name + "=" + quoted(option.getValue()));
      } else {
        params = params.add(place < 2 ? "f." + field.name + "." + name : name, option.getValue());
      }
    }
    if (dice.oneIn(4)) {
      local.add("ex=" + vocabulary.tags(dice));
    }
    if (dice.oneIn(5)) {
      local.add("key=" + quoted("my " + field.name));
    }
    if (dice.oneIn(7)) {
      boolean hasStranger = field.hasTerms ? dice.oneIn(2) : !isPlain && dice.oneIn(2);
      local.add("terms=" + quoted(someValues(field) + (hasStranger ? ",absent" : "")));
    }
    return params.add("facet.field", local + field.name);
  }

  private Map<String, Object> options(Field field, boolean isPlain) {
    Map<String, Object> options = new LinkedHashMap<>();
    maybe(options, 2, "limit", -1, 0, 1, 2, 3, 10);
    maybe(options, 4, "offset", 0, 1, 2, 5, 500);
    maybe(options, 2, "mincount", 0, 1, 1, 2, 9);
    maybe(options, 3, "sort", "count", "index");
    maybe(options, 3, "missing", true, true, false);
    maybe(options, 10, "zeros", true, false);
    maybe(options, 5, "overrequest.count", 0, 2);
    maybe(options, 5, "overrequest.ratio", 0, 1);
    maybe(options, 4, "method", "fc", "fcs", "enum");
    if (field.hasTerms) {
      if (!field.isBoolean()) {
        maybe(options, 4, "prefix", field.prefix(dice));
      }
      maybe(options, 8, "contains", "1", "e", "R", "Ü");
      maybe(options, 5, "contains.ignoreCase", true, false);
      maybe(options, 10, "matches", ".*[1e]", "[a-t].*", "r");
      maybe(options, 8, "excludeTerms", someValues(field));
      if (Collections.disjoint(options.keySet(), Set.of("contains", "matches", "excludeTerms"))) {
        maybe(options, 8, "method", "uif");
      }
      if (dice.oneIn(8)) {
        options.put("exists", true);
        options.put("mincount", dice.below(2));
        options.computeIfPresent("method", (name, method) -> "enum");
      }
    }
    if (!isPlain && !dice.oneIn(4)) {
      String[] mistake = dice.among(MISTAKES).split("=", -1);
      options.put(mistake[0], mistake[1]);
    }
    return options;
  }

  private void maybe(Map<String, Object> options, int oneIn, String name, Object... values) {
    if (dice.oneIn(oneIn)) {
      options.put(name, dice.of(values));
    }
  }

  private String someValues(Field field) {
    return Stream.generate(() -> dice.among(field.values).replace(",", "\\,"))
        .limit(1 + dice.below(4))
        .collect(Collectors.joining(","));
  }

  private static String quoted(Object value) {
    return "'" + value.toString().replace("\\", "\\\\").replace("'", "\\'") + "'";
  }
}
