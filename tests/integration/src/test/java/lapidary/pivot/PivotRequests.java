package lapidary.pivot;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import lapidary.dropin.Dice;
import lapidary.dropin.Field;
import lapidary.dropin.Request;
import lapidary.dropin.Vocabulary;
import lapidary.harness.Params;

/** Seeded pivots and statistics that stock Solr understands, and some that it refuses. */
public final class PivotRequests {
  /** The reasons for which such a request may be left to Solr. */
  static final Set<String> ODDITIES =
      Set.of(
          "a multi-valued enum",
          "a field that is also in a pivot that Solr merges",
          "a pivot that Solr's coordinator merges");

  private final Dice dice;
  private final Vocabulary vocabulary;
  private final List<String> measures;
  private final List<Params> ranges;
  private Params params;
  private boolean isPlain;

  /**
   * @param measures fields and functions to take statistics of
   * @param ranges each a {@code facet.range} with the tag r, and its options
   */
  public PivotRequests(
      Dice dice, Vocabulary vocabulary, List<String> measures, List<Params> ranges) {
    this.dice = dice;
    this.vocabulary = vocabulary;
    this.measures = measures;
    this.ranges = ranges;
  }

  public static Params range(String field, Object start, Object end, Object gap) {
    String option = "f." + field + ".facet.range.";
    return Params.of(
        "facet.range",
        "{!tag=r}" + field,
        option + "start",
        start,
        option + "end",
        end,
        option + "gap",
        gap);
  }

  /** Across shards there are no local options and no zeros, which Solr gets wrong there. */
  public Request pivots(boolean acrossShards) {
    params = vocabulary.search(dice).add("facet", true).add("facet.limit", dice.of(1, 2, 3, 5));
    isPlain = true;
    options(acrossShards, (name, value) -> set("facet." + name, value));
    for (int left = dice.oneIn(4) ? 2 : 1; left > 0; left--) {
      StringJoiner local = new StringJoiner(" ", "{!", "}").setEmptyValue("");
      StringJoiner levels = new StringJoiner(",");
      for (int depth = 1 + dice.below(3); depth > 0; depth--) {
        Field field = vocabulary.field(dice);
        levels.add(field.name);
        if (dice.oneIn(2)) {
          options(acrossShards, (name, value) -> set("f." + field.name + ".facet." + name, value));
        }
        if (field.hasTerms && !field.name.startsWith("Bool") && dice.oneIn(8)) {
          set("f." + field.name + ".facet.prefix", field.prefix(dice));
        }
      }
      if (left == 2 || dice.oneIn(3)) {
        local.add("key=k" + left + " ex=" + vocabulary.tags(dice));
      }
      if (!acrossShards && dice.oneIn(4)) {
        options(false, (name, value) -> local.add("facet." + name + "=" + value));
      }
      details(local);
      params = params.add("facet.pivot", local.toString() + levels);
    }
    if (acrossShards && dice.oneIn(4)) {
      set("facet.overrequest.count", dice.of(0, 2));
      set("facet.overrequest.ratio", 1);
    }
    if (dice.oneIn(12)) {
      spoil();
    } else if (dice.oneIn(5)) {
      addRarity();
    }
    return new Request(params, isPlain);
  }

  public Request statistics() {
    params = vocabulary.search(dice).add("stats", true);
    isPlain = true;
    for (int left = 1 + dice.below(2); left > 0; left--) {
      params =
          params.add(
              "stats.field",
              measure("key=k" + left + (dice.oneIn(3) ? " ex=" + vocabulary.tags(dice) : "")));
    }
    if (dice.oneIn(8)) {
      isPlain = false;
      params =
          params.add(
              "stats.field",
              dice.of(
                  "nothing",
                  "{!min=maybe}id",
                  "{!func}nothing(",
                  "{!percentiles=x}size_i",
                  "{!countDistinct=true}id",
                  vocabulary.field(dice).name));
    }
    return new Request(params, isPlain);
  }

  private void options(boolean acrossShards, BiConsumer<String, Object> option) {
    Map<String, Object> choices = new TreeMap<>();
    choices.put("limit", dice.of(0, 1, 2, 4, 7));
    choices.put("offset", dice.of(1, 3));
    choices.put("sort", dice.of("index", "count"));
    choices.put("missing", true);
    choices.put("pivot.mincount", dice.of(acrossShards ? 1 : 0, acrossShards ? 3 : 0, 2, 6));
    choices.put("mincount", dice.of(0, 3));
    choices.keySet().removeIf(name -> !dice.oneIn(acrossShards && name.equals("offset") ? 12 : 4));
    choices.forEach(option);
  }

  private void details(StringJoiner local) {
    if (dice.oneIn(3)) {
      local.add("stats=s");
      set("stats", !dice.oneIn(10));
      params =
          params.set(
              "stats.field",
              measure("tag=s key=m"),
              measure("key=n tag=" + dice.of("s", "t", "s,t")));
    }
    if (dice.oneIn(4)) {
      local.add("query=f");
      params =
          params.set(
              "facet.query",
              "{!tag=f}" + vocabulary.query(dice),
              "{!tag=f key=g}" + vocabulary.query(dice));
    }
    if (dice.oneIn(4)) {
      local.add("range=r");
      params = params.set("facet.range").and(dice.among(ranges));
      set("facet.range.other", dice.of("none", "all", "after"));
      set("facet.range.include", dice.of("lower", "upper", "all"));
    }
  }

  private String measure(String local) {
    String measure = dice.among(measures);
    return "{!"
        + (measure.contains("(") ? "func " : "")
        + local
        + dice.of(
            "", "", " mean=true", " min=true max=true missing=true", " stddev=true count=false")
        + "}"
        + measure;
  }

  /** Valid uses that few requests make. Some of them are Solr's to answer. */
  private void addRarity() {
    isPlain = false;
    String field = vocabulary.field(dice).name;
    List<Params> rarities =
        List.of(
            Params.of("facet.pivot", field, "facet.pivot", field),
            Params.of("facet.pivot", "{!key=same}id", "facet.pivot", "{!key=same}" + field),
            Params.of("facet.pivot", "{!v=$levels}", "levels", field + ",id"),
            Params.of("facet.pivot", "{!terms=a}" + field + ","),
            Params.of("facet.pivot", "{!stats=none query=none range=none}" + field),
            Params.of(
                "facet.pivot",
                "{!query=x}" + field,
                "facet.query",
                "{!tag=x}id:p1",
                "facet.query",
                "{!tag=x}id:p1"),
            Params.of("facet.pivot", "{!query=x}" + field, "facet.query", "{!tag=x ex=a,q}id:p1*"),
            Params.of(
                "facet.pivot",
                "{!stats=x}" + field,
                "stats",
                true,
                "stats.field",
                "{!tag=x key=other}id"),
            Params.of(
                "facet.pivot",
                "{!stats=x}" + field,
                "stats",
                true,
                "stats.field",
                "{!lucene tag=x key=other}id:p1*"),
            Params.of("facet.pivot", "id," + field, "f.id.facet.contains", "1"),
            Params.of("facet.pivot", "id," + field, "f.id.facet.sort", "false"),
            Params.of(
                "facet.field",
                field,
                "json.facet",
                "{f:{type:terms,field:id,refine:true,limit:2}}"),
            Params.of("group", true, "group.field", "id", "group.truncate", true),
            Params.of("facet.method", "enum"),
            Params.of("lapidary", false));
    params = params.and(dice.among(rarities));
  }

  private void spoil() {
    isPlain = false;
    List<Params> faults =
        List.of(
            Params.of("facet.pivot", "nothing"),
            Params.of("facet.pivot", ""),
            Params.of("facet.pivot", "id,,nothing"),
            Params.of("facet.pivot", "{!key=x"),
            Params.of("facet.pivot", "{!query=a,b}id"),
            Params.of("facet.pivot", "{!range=a,b}id"),
            Params.of("facet.pivot", "{!stats=a,b}id", "stats", true),
            Params.of("facet.pivot", "{!query=x}id", "facet.query", "{!tag=x}id:("),
            Params.of("facet.pivot", "id", "f.id.facet.limit", "many"),
            Params.of("facet.pivot", "id", "f.id.facet.pivot.mincount", "1.5"));
    params = params.and(dice.among(faults));
  }

  private void set(String name, Object value) {
    params = params.set(name, value);
  }
}
