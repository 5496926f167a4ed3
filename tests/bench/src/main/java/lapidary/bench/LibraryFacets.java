package lapidary.bench;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import lapidary.harness.Params;

/** The requests on the library. */
final class LibraryFacets {
  private static final int TOP = 10;
  private static final int TREE_NODES_SHOWN = TOP + TOP * TOP + TOP * TOP * TOP;

  static final Facet SUBJECT =
      same(
          "`facet.field` on subject, top 10",
          query -> top(query, TOP).add("facet.field", "subject"),
          Answers::facetFields);

  static final Facet RELATEDNESS = relatedness("subject by relatedness, background cached", "*:*");
  static final Facet RELATEDNESS_UNCACHED =
      relatedness("subject by relatedness, no count cache", "{!cache=false}*:*");

  static final Facet TREE =
      new Facet("tree to depth 3, top 10 per node", Library.INSTANCE, LibraryFacets::tree);

  static final Facet PIVOT =
      same(
          "pivot state, city, rating; top 10 per level",
          query -> top(query, TOP).add("facet.pivot", "state,city,rating"),
          Answers::pivots);
  static final Facet PIVOT_STATS =
      same(
          "pivot with mean and three percentiles of price",
          query ->
              top(query, TOP)
                  .add("facet.pivot", "{!stats=price}state,city,rating")
                  .add("stats", "true")
                  .add("stats.field", "{!tag=price mean=true percentiles='25,50,75'}price"),
          Answers::pivots);

  private LibraryFacets() {}

  private static Facet relatedness(String name, String background) {
    String facet =
        "{subject:{type:terms,field:subject,limit:10,sort:'r desc',"
            + "facet:{r:'relatedness($fore,$back)'}}}";
    return same(
        name,
        query -> hits(query).add("fore", query).add("back", background).add("json.facet", facet),
        json -> Answers.at(json, "facets"));
  }

  /**
   * Stock Solr cannot limit per node. It is timed on as many values as the tree can show, which
   * favours it; the answer to compare with comes from a further request for all values.
   */
  private static Trial tree(String query) {
    return primed(query)
        .ask(
            Side.STOCK,
            top(query, TREE_NODES_SHOWN).add("facet.field", "ancestors"),
            json -> Answers.treeOfAncestors(json, "ancestors", TOP))
        .checkedAgainst(top(query, -1).add("facet.field", "ancestors"))
        .ask(
            Side.LAPIDARY,
            top(query, TOP).add("facet.tree", "path").add("facet.tree.depth", "3"),
            json -> Answers.at(json, "facet_counts", "facet_trees", "path"));
  }

  private static Facet same(
      String name, Function<String, Params> request, UnaryOperator<Object> reader) {
    return new Facet(
        name, Library.INSTANCE, query -> primed(query).askBoth(request.apply(query), reader));
  }

  private static Trial primed(String query) {
    return new Trial().primedBy(hits(query).add("facet", "true"));
  }

  private static Params hits(String query) {
    return Client.BASE.add("q", query);
  }

  private static Params top(String query, int limit) {
    return hits(query).add("facet", "true").add("facet.limit", limit).add("facet.mincount", "1");
  }
}
