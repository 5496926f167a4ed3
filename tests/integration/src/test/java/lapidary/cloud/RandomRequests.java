package lapidary.cloud;

import java.util.List;
import java.util.StringJoiner;
import lapidary.dropin.Dice;
import lapidary.harness.Params;

/** Seeded requests for every kind of facet that is exact across shards. */
public final class RandomRequests {
  private static final List<String> FIELDS =
      List.of("color_s", "word_s", "odd_s", "tag_ss", "size_i", "price_d", "sale_b", "day_dt");

  private final Dice dice;
  private final Dice jsonDice = new Dice();
  private final Dice extraDice = new Dice();
  private Params params;

  public RandomRequests(Dice dice) {
    this.dice = dice;
  }

  /** One to three facets, under keys of their own. */
  public Params next(boolean childOnly) {
    search();
    for (int left = 1 + dice.below(3); left > 0; left--) {
      String local = "{!key=k" + left + dice.of("", "", " ex=a", " ex=c", " ex=a,c");
      String scope = childOnly || dice.oneIn(2) ? "child.facet." : "facet.";
      int kind = dice.below(7);
      if (kind < 2) {
        add(scope + "field", local + options(true) + " facet.exact=true}" + dice.among(FIELDS));
      } else if (kind < 4) {
        add(scope + "tree", local + options(false) + treeOptions() + "}path_ss");
      } else if (kind < 6) {
        pivot(scope, local);
      } else {
        add("child.facet.range", local + rangeOptions() + "}" + dice.of("size_i", "price_d"));
      }
    }
    if (!childOnly && jsonDice.oneIn(3)) {
      add("json.facet", "{j:" + jsonTerms(2) + "}");
    }
    if (extraDice.oneIn(3)) {
      addChildExtra("{!key=extra" + extraDice.of("", " ex=a", " ex=c"));
    }
    return params;
  }

  private void addChildExtra(String local) {
    String window =
        " facet.limit=" + extraDice.of(1, 3, -1) + " facet.mincount=" + extraDice.of(0, 1, 1, 4);
    String sort = " facet.sort='" + extraDice.of("index desc", "count asc", "count", "index") + "'";
    switch (extraDice.below(4)) {
      case 0:
        add(
            "child.facet.query",
            local + "}" + extraDice.of("sale_b:true", "-color_s:c0", "size_i:[3 TO 9]"));
        break;
      case 1:
        add(
            "child.stats.field",
            local
                + " min=true max=true count=true missing=true countDistinct=true percentiles=50}"
                + extraDice.of("price_d", "day_dt", "word_s"));
        break;
      case 2:
        add("child.facet.field", local + window + sort + "}" + extraDice.among(FIELDS));
        break;
      default:
        String sought = extraDice.oneIn(3) ? "" : " facet.tree.contains=" + extraDice.below(7);
        add(
            "child.facet.tree",
            local
                + window
                + sort
                + sought
                + " facet.tree.depth="
                + extraDice.of(1, 2, -1)
                + "}path_ss");
    }
  }

  private String jsonTerms(int levels) {
    return String.format(
        "{type:terms,exact:true,field:%s,limit:%s,sort:'%s',missing:%s,numBuckets:%s,domain:{excludeTags:%s},"
            + "facet:{mean:'avg(price_d)',median:'percentile(price_d,50)',words:'unique(word_s)',last:'max(day_dt)'%s}}",
        jsonDice.among(FIELDS),
        jsonDice.of(1, 3, 8),
        jsonDice.of("count desc", "count asc", "index asc", "index desc"),
        jsonDice.oneIn(3),
        jsonDice.oneIn(3),
        jsonDice.of("a", "c", "none"),
        levels > 1 && jsonDice.oneIn(2) ? ",below:" + jsonTerms(levels - 1) : "");
  }

  private void search() {
    params =
        Params.of("facet", true, "rows", dice.of(0, 10), "fl", "id", "sort", "id asc")
            .add("child.facet.which", "type_s:product")
            .add(
                "q",
                dice.of(
                    "type_s:product^=2",
                    "(+type_s:product +sale_b:true)^=1",
                    "{!parent which=type_s:product}+type_s:sku +size_i:[0 TO 15]"))
            .add("band", "{!range start=0 end=40 gap=10}price_d")
            .add("third", "{!func}floor(div(size_i,3))");
    if (dice.oneIn(3)) {
      add("fq", "{!tag=a}" + dice.of("color_s:c0", "-tag_ss:t0", "word_s:w5", "word_s:none"));
    }
    if (dice.oneIn(3)) {
      add("child.fq", "{!tag=c}" + dice.of("color_s:c0", "-sale_b:true", "size_i:[0 TO 9]"));
    }
    if (dice.oneIn(4)) {
      add("distrib.singlePass", true);
    } else if (dice.oneIn(6)) {
      params = params.and(Params.of("group", true, "group.field", "color_s"));
    }
    for (String scope : List.of("facet.", "child.facet.")) {
      if (!dice.oneIn(4)) {
        params =
            params
                .add(scope + "overrequest.count", dice.of(0, 0, 1))
                .add(scope + "overrequest.ratio", 1);
      }
    }
  }

  private String options(boolean hasMissing) {
    return " facet.limit="
        + dice.of(1, 2, 3, 3, 5, 8, -1, 0)
        + sometimes("facet.offset", 1, 2, 7)
        + sometimes("facet.mincount", 0, 0, 2, 5, 12)
        + sometimes("facet.sort", "index", "index", "count")
        + (hasMissing ? sometimes("facet.missing", true) : "");
  }

  private String treeOptions() {
    boolean byScore = params.toString().contains("^=") && dice.oneIn(2);
    String weight = " facet.tree.weight=" + (byScore ? "score" : dice.of("price_d", "size_i"));
    return sometimes("facet.tree.root", "n0", "n5/n0", "nowhere")
        + " facet.tree.depth="
        + dice.of(1, 2, -1)
        + (dice.oneIn(3) ? weight + dice.of("", " f.path_ss.facet.sort=weight") : "");
  }

  private String rangeOptions() {
    return " facet.range.start=0 facet.range.end=22 facet.range.gap="
        + dice.of(3, 10)
        + sometimes("facet.range.other", "all", "before")
        + sometimes("facet.range.hardend", true)
        + sometimes("facet.range.include", "upper", "all")
        + sometimes("facet.mincount", 1, 20);
  }

  private void pivot(String scope, String local) {
    StringJoiner levels = new StringJoiner(",");
    StringBuilder options = new StringBuilder(" facet.exact=true");
    for (int left = 1 + dice.below(3); left > 0; left--) {
      String level = dice.oneIn(5) ? (String) dice.of("$band", "$third") : dice.among(FIELDS);
      levels.add(level);
      String forLevel = "f." + level.replace("$", "") + ".facet.";
      options
          .append(sometimes(forLevel + "limit", 1, 4))
          .append(sometimes(forLevel + "sort", "index"));
    }
    options.append(
        options(true).replace("limit=-1", "limit=6").replace("mincount", "pivot.mincount"));
    if (dice.oneIn(4)) {
      params = params.set(scope + "pivot.mincount", 0);
    }
    if (dice.oneIn(3)) {
      options.append(" stats=s");
      params =
          params
              .set("stats", true)
              .set(
                  "stats.field",
                  "{!tag=s min=true max=true sum=true mean=true missing=true"
                      + " percentiles='10,50'}price_d",
                  "{!tag=s min=true max=true mean=true percentiles=50}day_dt");
    }
    if (dice.oneIn(4)) {
      options.append(" query=q range=r");
      params =
          params
              .set("facet.query", "{!tag=q key=sale}sale_b:true")
              .set("facet.range", "{!tag=r}size_i")
              .set("f.size_i.facet.range.start", 0)
              .set("f.size_i.facet.range.end", 22)
              .set("f.size_i.facet.range.gap", 11);
    }
    add(scope + "pivot", local + options + "}" + levels);
  }

  private String sometimes(String name, Object... values) {
    return dice.oneIn(3) ? " " + name + "=" + dice.of(values) : "";
  }

  private void add(String name, Object value) {
    params = params.add(name, value);
  }
}
