package lapidary.dropin;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.harness.Json;
import lapidary.harness.Params;

/** Random {@code json.facet} requests. One in four may hold mistakes and what is passed on. */
public final class JsonFacetRequests implements Supplier<Request> {
  /** Fields and mixes of settings on which Solr's answer is an accident of its code. */
  static final Set<String> ODDITIES =
      Set.of(
          "a multi-valued enum",
          "refining allBuckets on numbers",
          "uniqueBlock of allBuckets on a multi-valued field without docValues",
          "missing with limit:-1 and relatedness before another function",
          "multi-valued floating-point values that may be negative",
          "blocks that run across segments",
          "numBuckets of fewer documents than mincount, with a prefix",
          "a function that Solr loses track of in a growing table",
          "the relatedness of empty buckets",
          "the refinement of ranges with include:edge",
          "a prefix that the field's type rewrites",
          "min or max of this field type",
          "a sort by min or max of this multi-valued field");

  private static final List<String> MISTAKES =
      List.of(
          "{limit:'ten'}",
          "{limit:'3'}",
          "{limit:-3}",
          "{limit:2.5}",
          "{offset:-1}",
          "{mincount:0}",
          "{mincount:-1}",
          "{sort:'nothing desc'}",
          "{sort:'count sideways'}",
          "{sort:7}",
          "{prefix:'1'}",
          "{prefix:''}",
          "{missing:'true'}",
          "{field:'undefined'}",
          "{type:'pie'}",
          "{method:'best'}",
          "{overrequest:-2}",
          "{domain:{filter:'a:('}}",
          "{domain:{filter:[]}}",
          "{domain:{query:[]}}",
          "{domain:{join:{from:'id',to:'id'}}}",
          "{domain:'all'}",
          "{facet:{n:'sum(id)'}}",
          "{facet:{n:'min(undefined)'}}",
          "{gap:0}",
          "{gap:'x'}",
          "{start:1.5}",
          "{ranges:[{from:9,to:1}]}",
          "{ranges:'all'}",
          "{other:'some'}",
          "{facet:{n:'uniqueBlock(undefined)'}}",
          "{facet:{n:'relatedness($absent,$back)'}}",
          "{facet:{processEmpty:true,n:'sum(1)'}}");

  private final Dice dice;
  private final Vocabulary vocabulary;
  private final int depth;
  private boolean isSharded;
  private boolean isPlain;

  /** Whether the facet that is being made has a sum whose order shows. */
  private boolean roundsSums;

  /** Facets are nested up to {@code depth} levels. */
  public JsonFacetRequests(Dice dice, Vocabulary vocabulary, int depth) {
    this.dice = dice;
    this.vocabulary = vocabulary;
    this.depth = depth;
  }

  /** Shards' sums are added in the order of their arrival, which only small numbers forgive. */
  public JsonFacetRequests acrossShards(boolean sharded) {
    isSharded = sharded;
    return this;
  }

  @Override
  public Request get() {
    isPlain = !dice.oneIn(4);
    Map<String, Object> facets = new LinkedHashMap<>();
    facets.put("f", facet(depth));
    if (!isPlain && dice.oneIn(3)) {
      facets.put(
          "o",
          dice.of("sum(1)", "max(abs(size_i))", "max(cos(size_i))", Map.of("terms", "undefined")));
    }
    if (dice.oneIn(5)) {
      facets.put("g", dice.oneIn(2) ? statistic() : facet(1));
    }
    if (dice.oneIn(12)) {
      facets.put("processEmpty", true);
    }
    Params params =
        vocabulary
            .search(dice)
            .add("fore", vocabulary.query(dice))
            .add("back", dice.oneIn(2) ? "*:*" : vocabulary.query(dice))
            .add("json.facet", Json.write(facets));
    // Solr's own uniqueBlock by a query has no reference to be compared with.
    boolean declines = !isPlain && dice.oneIn(6) && !params.toString().contains("{!v=");
    return new Request(declines ? params.add("lapidary", false) : params, isPlain);
  }

  private Object facet(int levels) {
    Map<String, Object> members = new LinkedHashMap<>();
    roundsSums = false;
    // Solr's coordinator lists names with colliding hashes in the order that shards answer.
    for (String name : List.of("x", isSharded ? "b" : "score", "a")) {
      if (dice.oneIn(3)) {
        members.put(name, statistic());
      }
    }
    List<String> statistics = new ArrayList<>(members.keySet());
    boolean mayTotal = !roundsSums;
    if (dice.oneIn(10)) {
      members.put("processEmpty", true);
    }
    boolean nests = levels > 1 && dice.oneIn(3);
    if (nests) {
      members.put("s", facet(levels - 1));
    }
    Map<String, Object> facet = new LinkedHashMap<>();
    if (dice.oneIn(6)) {
      facet.put("type", "query");
      facet.put("q", vocabulary.query(dice));
    } else if (dice.oneIn(4)) {
      addRanges(facet);
    } else {
      addTerms(facet, statistics, nests || levels < depth);
      // Solr adds up the frequent terms of an uninverted field first.
      if (!mayTotal && !facet.get("field").toString().matches(".*(DocValues|_s|_ss|_i)")) {
        facet.remove("allBuckets");
      }
    }
    if (dice.oneIn(3)) {
      facet.put("domain", domain());
    }
    if (!members.isEmpty()) {
      facet.put("facet", members);
    }
    if (!isPlain && dice.oneIn(2)) {
      Json.parse(dice.among(MISTAKES).replaceAll("([{,])(\\w+):", "$1'$2':"))
          .fields()
          .forEachRemaining(mistake -> facet.put(mistake.getKey(), mistake.getValue()));
    }
    return dice.oneIn(8) ? Map.of(facet.remove("type"), facet) : facet;
  }

  private void addRanges(Map<String, Object> facet) {
    Field field = vocabulary.number(dice);
    facet.put("type", "range");
    facet.put("field", field.name);
    maybe(facet, 4, "mincount", 1, 4);
    if (dice.oneIn(3)) {
      facet.put(
          "ranges",
          Stream.generate(() -> listedRange(field))
              .distinct()
              .limit(1 + dice.below(3))
              .collect(Collectors.toList()));
    } else {
      facet.putAll(Ranges.steps(dice, field));
    }
  }

  private Object listedRange(Field field) {
    if (dice.oneIn(2)) {
      return Map.of("range", Ranges.interval(dice, field));
    }
    Map<String, Object> range = new LinkedHashMap<>();
    List<String> ends = Ranges.ends(dice, field);
    range.put("from", ends.get(0));
    range.put("to", ends.get(1));
    range.values().removeIf(end -> end.equals("*") && dice.oneIn(2));
    maybe(range, 3, "inclusive_from", true, false);
    maybe(range, 3, "inclusive_to", true, false);
    return range;
  }

  private void addTerms(Map<String, Object> facet, List<String> statistics, boolean isNested) {
    Field field = vocabulary.field(dice);
    facet.put("type", "terms");
    facet.put("field", field.name);
    boolean mayListAll = !isNested || field.name.matches("color_s|stock|.*Field.*");
    maybe(facet, isNested ? 1 : 2, "limit", mayListAll ? -1 : 2, 0, 1, 2, 3, 5);
    maybe(facet, 5, "offset", 0, 1, 3, 12);
    maybe(facet, 4, "mincount", field.hasTerms ? 0 : 1, 1, 2, 6);
    maybe(facet, 2, "sort", sort(statistics));
    maybe(facet, 6, "prelim_sort", sort(statistics));
    for (String flag : List.of("missing", "numBuckets", "allBuckets")) {
      maybe(facet, 4, flag, true, true, true, false);
    }
    maybe(facet, 2, "refine", true);
    maybe(facet, 3, "overrequest", -1, 0, 0, 2);
    maybe(facet, 10, "overrefine", 0, 2);
    maybe(facet, 8, "method", "dv", "uif", "dvhash", "smart", "enum");
    if (dice.oneIn(10)) {
      facet.put("method", dice.of("enum", "stream"));
      facet.put("sort", "index asc");
    }
    if (field.hasTerms) {
      maybe(facet, 5, "prefix", field.prefix(dice));
    }
  }

  private Object sort(List<String> statistics) {
    String by =
        dice.among(statistics.isEmpty() || dice.oneIn(3) ? List.of("count", "index") : statistics);
    Object direction = dice.of("desc", "desc", "asc");
    return dice.of(by, by + " " + direction, Map.of(by, direction));
  }

  private Object function() {
    if (dice.oneIn(2)) {
      return dice.of("min", "max", "unique", "hll", "missing", "countvals")
          + "("
          + vocabulary.field(dice).name
          + ")";
    }
    Field field = vocabulary.number(dice);
    // Solr adds a document's frequent values first where it has uninverted them.
    if (isSharded || field.name.endsWith("ManyUninverted") || dice.oneIn(2)) {
      field = vocabulary.smallNumber(dice);
    } else {
      roundsSums = true;
    }
    return dice.of("sum", "avg", "sumsq", "variance", "stddev") + "(" + field.name + ")";
  }

  private Object statistic() {
    if (!dice.oneIn(3)) {
      return function();
    }
    if (dice.oneIn(3)) {
      return dice.of("uniqueBlock(_root_)", "uniqueBlock({!v=" + vocabulary.parents + "})");
    }
    Map<String, Object> function = new LinkedHashMap<>();
    function.put("type", "func");
    function.put("func", "relatedness($fore,$back)");
    maybe(function, 3, "min_popularity", 0.001, 0.02, 0.1, 1.0);
    maybe(function, 4, "sweep_collection", true, false);
    return function.size() == 2 ? function.get("func") : function;
  }

  private Object domain() {
    Map<String, Object> domain = new LinkedHashMap<>();
    String query = vocabulary.query(dice);
    maybe(
        domain,
        3,
        "filter",
        query,
        List.of(query, vocabulary.query(dice)),
        Map.of("param", "fore"));
    if (dice.oneIn(4)) {
      domain.put("query", vocabulary.query(dice));
    } else {
      maybe(domain, 2, "excludeTags", vocabulary.tags(dice), List.of("a", "b"));
    }
    if (dice.oneIn(3)) {
      boolean descends = dice.oneIn(2);
      if (dice.oneIn(2)) {
        // The intended use: parents on the way down, and children on the way up.
        domain.remove("excludeTags");
        domain.put("query", List.of((descends ? "" : "-") + vocabulary.parents, query));
      }
      domain.put(descends ? "blockChildren" : "blockParent", vocabulary.parents);
    }
    return domain;
  }

  private void maybe(Map<String, Object> settings, int oneIn, String name, Object... values) {
    if (dice.oneIn(oneIn)) {
      settings.put(name, dice.of(values));
    }
  }
}
