package lapidary.frontends;

import java.util.List;
import lapidary.dropin.Dice;
import lapidary.dropin.Vocabulary;
import lapidary.harness.Params;

/** Random searches in the {@link Store}, with Solr's other features switched on and off. */
final class Searches extends Vocabulary {
  static final String PARENT = "{!parent which=" + Store.PRODUCTS;

  private static final List<String> QUERIES =
      List.of(
          "*:*",
          Store.PRODUCTS,
          "type_s:sku",
          "color_s:red",
          "-color_s:red",
          "format:(f0 f1 f2)",
          "topics:t0",
          "words:w1*",
          "trail:\"a/b\"",
          "keyword:x",
          "size_i:[0 TO 9]",
          "year:[195 TO *]",
          "-title:road",
          "color_s:none");
  private static final List<String> OF_SKUS =
      List.of(
          "type_s:sku",
          "+type_s:sku +color_s:red",
          "+type_s:sku +name_t:(shoe wool)",
          "+type_s:sku +size_i:[0 TO 20]");

  private final boolean isSharded;

  /** Across shards, Solr breaks ties by a shard's address, so every order ends in the key. */
  Searches(boolean isSharded) {
    super(Store.COMMON, Store.allFields(), QUERIES, Store.PRODUCTS);
    this.isSharded = isSharded;
  }

  @Override
  public Params search(Dice dice) {
    Params search = mainQuery(dice).and(filters(dice)).add("rows", dice.of(0, 3, 3, 8));
    search =
        search.add("fl", dice.of("id", "id", "id,score", "id,title,year", "id,[explain style=nl]"));
    if (isSharded || dice.oneIn(2)) {
      search = search.add("sort", dice.of("score desc,id asc", "id desc", "rank_l asc,id asc"));
    }
    search = search.and(features(dice));
    // Solr's coordinator puts reranked hits that are sorted by a field in the order of their
    // arrival.
    return isSharded && search.toString().contains("rerank")
        ? search.set("sort", "score desc,id asc")
        : search;
  }

  String ofSkus(Dice dice) {
    return dice.among(OF_SKUS);
  }

  /** A filter's text with a tag. */
  static String tagged(Dice dice, String tag, String query) {
    return "{!tag=" + tag + (dice.oneIn(8) ? " cache=false}" : "}") + query;
  }

  private Params mainQuery(Dice dice) {
    String words = dice.among(Store.WORDS) + dice.of("", " shoe", " trial", " wintre");
    switch (dice.below(8)) {
      case 0:
      case 1:
        return Params.of("q", words, "defType", "edismax", "qf", "name_t title^2")
            .and(boosts(dice));
      case 2:
        return Params.of(
            "q",
            PARENT + " tag=q score=" + dice.of("none", "none", "max", "total") + " v=$skus}",
            "skus",
            ofSkus(dice));
      case 3:
        // Solr lists a join's clauses in the order of a hash table, and an explanation would show
        // it.
        return Params.of(
            "q", PARENT + " filters=$ticked}", "ticked", tagged(dice, "b", ofSkus(dice)));
      case 4:
        return dice.oneIn(2)
            ? Params.of(
                "q", "{!knn tag=q f=v topK=" + dice.of(3, 20) + "}[" + dice.below(1000) + ",500.5]")
            : Params.of("q", "{!boost b=sum(1,size_i)}name_t:(" + words + ")");
      default:
        return Params.of("q", "{!tag=q}" + dice.of("*:*", Store.PRODUCTS, query(dice)));
    }
  }

  private Params boosts(Dice dice) {
    return dice.among(
        List.of(
            Params.of(),
            Params.of("bq", "color_s:red^3"),
            Params.of("bq", PARENT + " score=max}" + ofSkus(dice)),
            Params.of("boost", "sum(1,size_i)", "mm", "1")));
  }

  private Params filters(Dice dice) {
    Params filters = Params.of();
    for (String tag : List.of("a", "b")) {
      if (dice.oneIn(3)) {
        filters = filters.add("fq", tagged(dice, tag, query(dice)));
      }
    }
    return dice.oneIn(10) ? filters.add("fq", PARENT + " tag=a}" + ofSkus(dice)) : filters;
  }

  private Params features(Dice dice) {
    Params features = Params.of();
    if (dice.oneIn(5)) {
      features =
          features.add(
              "elevateIds", "p" + dice.below(30) + "," + Store.SECRET + (3 + 5 * dice.below(6)));
      features =
          features.and(
              dice.among(
                  List.of(
                      Params.of(),
                      Params.of("elevate.excludeTags", tags(dice)),
                      Params.of("excludeIds", "p1,p2"),
                      Params.of("exclusive", true),
                      Params.of("forceElevation", true))));
    }
    if (dice.oneIn(6)) {
      features =
          features.add(
              "fq",
              "{!collapse field=work_s "
                  + dice.of("max=rank_l", "min=rank_l tag=b", "max=rank_l nullPolicy=expand")
                  + "}");
      features = features.add("expand", dice.oneIn(2)).add("expand.sort", "id asc");
    } else if (dice.oneIn(8)) {
      features =
          features.and(
              Params.of(
                  "group",
                  true,
                  "group.field",
                  "work_s",
                  "group.sort",
                  "id asc",
                  "group.truncate",
                  dice.oneIn(2),
                  "group.ngroups",
                  true));
    } else if (dice.oneIn(10)) {
      features =
          features.and(
              Params.of("expand", true, "expand.field", "work_s", "expand.sort", "id asc"));
    }
    if (dice.oneIn(6)) {
      features =
          features.and(
              Params.of(
                  "hl", true, "hl.fl", "name_t", "hl.method", dice.of("unified", "original")));
    }
    if (dice.oneIn(6)) {
      features =
          features.and(
              Params.of(
                  "spellcheck",
                  true,
                  "spellcheck.collate",
                  true,
                  "spellcheck.maxCollationTries",
                  2,
                  "spellcheck.collateExtendedResults",
                  true));
    }
    if (dice.oneIn(12)) {
      features =
          features.and(
              Params.of(
                  "rq", "{!rerank reRankQuery=$again reRankDocs=20}", "again", "name_t:boot"));
    }
    return features;
  }
}
