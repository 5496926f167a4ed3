package lapidary.bench;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import lapidary.harness.Json;
import lapidary.harness.Params;

/** The requests on the catalogue. Stock Solr's are in the fastest form that it has. */
final class CatalogueFacets {
  private static final int ALL = -1;
  private static final List<String> FIELDS = List.of("color", "size", "material");
  private static final String WHICH = "{!parent which=" + Catalogue.PARENTS;

  static final Facet THREE_FIELDS = child("child: color, size, material", FIELDS, ALL);
  static final Facet FEATURE = child("child: feature, top 20", List.of("feature"), 20);
  static final Facet SELLER = child("child: seller, top 20", List.of("seller"), 20);
  static final Facet UNIQUE_BLOCK =
      new Facet(
          "JSON uniqueBlock: color, size, material",
          Catalogue.INSTANCE,
          query ->
              primed(query)
                  .askBoth(
                      uniqueBlocks(query, FIELDS, ALL), json -> Answers.parents(json, FIELDS)));

  private CatalogueFacets() {}

  static Facet child(String name, List<String> fields, int limit) {
    return new Facet(name, Catalogue.INSTANCE, query -> ask(primed(query), query, fields, limit));
  }

  /** Each side has its own twin of the query, so that neither fills a cache for the other. */
  static Trial nothingCached(String query, String twin) {
    return ask(new Trial(), query, FIELDS, ALL)
        .ask(Side.STOCK, uniqueBlocks(twin, FIELDS, ALL), json -> Answers.parents(json, FIELDS));
  }

  /** Three cached filters, each lifted from its own facet. Only their combination is uncached. */
  static Trial shopPage(UnaryOperator<String> filterOn) {
    Map<String, String> filters = new LinkedHashMap<>();
    FIELDS.forEach(field -> filters.put(field, filterOn.apply(field)));

    Params page = Client.BASE.set("rows", 10).add("q", Catalogue.PARENTS);
    Trial trial = new Trial().primedBy(page.add("facet", "true"));
    Params lapidary = page.add("child.facet.which", Catalogue.PARENTS);
    Map<String, Object> stockFacets = new LinkedHashMap<>();
    StringJoiner oneSku = new StringJoiner(" ");
    for (String field : FIELDS) {
      String filter = filters.get(field);
      // Solr caches filter(...) under the rewritten query, which is another key than that of an fq.
      String nested = "+filter(" + filter + ")";
      trial.primedBy(Client.BASE.add("q", nested).add("fq", filter));
      lapidary =
          lapidary
              .add("child.fq", filter.replace("{!terms ", "{!terms tag=" + field + " "))
              .add("child.facet.field", "{!ex=" + field + "}" + field);
      List<String> others = new ArrayList<>(filters.values());
      others.remove(filter);
      stockFacets.put(field, uniqueBlock(field, others, ALL));
      oneSku.add(nested);
    }
    Params stock =
        page.add("fq", WHICH + " v=$sku}")
            .add("sku", oneSku.toString())
            .add("json.facet", Json.write(stockFacets));
    return trial
        .ask(Side.STOCK, stock, json -> Answers.parents(json, FIELDS))
        .ask(Side.LAPIDARY, lapidary, Answers::facetFields);
  }

  /** One colour filter, which stays in the caches and is lifted from its own facet. */
  static Page brandSearch() {
    List<String> colors = Catalogue.INSTANCE.vocabulary("color").withShare(new Random(1), 1.0 / 3);
    String filter = "{!terms tag=color f=color}" + String.join(",", colors);
    Params own = Params.of("child.facet.which", Catalogue.PARENTS, "child.fq", filter);
    Map<String, Object> facets = new LinkedHashMap<>();
    for (String field : FIELDS) {
      own = own.add("child.facet.field", "{!ex=" + field + "}" + field);
      Map<String, Object> facet = new HashMap<>(uniqueBlock(field, List.of(), ALL));
      facet.put(
          "domain",
          field.equals("color")
              ? Map.of("blockChildren", Catalogue.PARENTS, "excludeTags", "skus")
              : Map.of("blockChildren", Catalogue.PARENTS, "filter", filter));
      facets.put(field, facet);
    }
    return new Page(
            "nested shop: a child filter, three child facets",
            Params.of("fq", WHICH + " tag=skus v=$sku}", "sku", filter),
            Params.of("json.facet", Json.write(facets)))
        .asLapidarysOwn(own, json -> Answers.parents(json, FIELDS), Answers::facetFields)
        .correctedBy(CatalogueFacets::corrected);
  }

  private static Trial ask(Trial trial, String query, List<String> fields, int limit) {
    Params lapidary =
        products(query).add("child.facet.field", fields.toArray()).add("child.facet.limit", limit);
    Params stock = uniqueBlocks(query, fields, limit);
    trial.corrected = corrected(stock);
    return trial
        .ask(Side.STOCK, stock, json -> Answers.parents(json, fields))
        .ask(Side.LAPIDARY, lapidary, Answers::facetFields);
  }

  /**
   * Stock Solr takes parents with the same number in two small segments for one. A function of a
   * function has Solr count with that mended.
   */
  private static Params corrected(Params stock) {
    String facets = stock.entries().get(stock.entries().size() - 1).getValue();
    return stock.set(
        "json.facet", facets.replace("\"parents\":", "\"passOn\":\"max(0)\",\"parents\":"));
  }

  private static Trial primed(String query) {
    // With facet=true and no facet, Solr caches the hits as a set as well as a list.
    return new Trial()
        .primedBy(products(query).add("facet", "true"))
        .primedBy(Client.BASE.add("q", "*:*").add("fq", query).add("fq", Catalogue.PARENTS));
  }

  private static Params products(String childQuery) {
    return Client.BASE.add("q", WHICH + " v=$sku}").add("sku", childQuery);
  }

  private static Params uniqueBlocks(String query, List<String> fields, int limit) {
    Map<String, Object> facets = new LinkedHashMap<>();
    fields.forEach(field -> facets.put(field, uniqueBlock(field, List.of(query), limit)));
    return products(query).add("json.facet", Json.write(facets));
  }

  private static Map<String, Object> uniqueBlock(String field, List<String> domain, int limit) {
    return Map.of(
        "type",
        "terms",
        "field",
        field,
        "limit",
        limit,
        "sort",
        limit == ALL ? "index asc" : "parents desc",
        "domain",
        Map.of("query", domain),
        "facet",
        Map.of("parents", "uniqueBlock({!v=" + Catalogue.PARENTS + "})"));
  }
}
