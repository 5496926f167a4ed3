package lapidary.dropin;

import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.harness.Params;

/** Field, query and range facets with {@code group.facet}, and JSON facets by distinct keys. */
public final class GroupedRequests implements Supplier<Request> {
  static final Set<String> ODDITIES =
      Stream.of(
              FieldFacetRequests.ODDITIES,
              RangeRequests.ODDITIES,
              Set.of(
                  "group.facet on numbers",
                  "group.facet on a multi-valued field without docValues",
                  "group.facet with a purely negative query",
                  "this use of facet.exists"))
          .flatMap(Set::stream)
          .collect(Collectors.toSet());

  private final Dice dice;
  private final Vocabulary vocabulary;
  private final List<String> keys;
  private final List<Supplier<Request>> facets;

  public GroupedRequests(Dice dice, Vocabulary vocabulary, int shards, List<String> keys) {
    this.dice = dice;
    this.vocabulary = vocabulary;
    this.keys = keys;
    facets =
        List.of(
            new FieldFacetRequests(dice, vocabulary, shards), new RangeRequests(dice, vocabulary));
  }

  @Override
  public Request get() {
    String key = dice.among(keys);
    if (dice.oneIn(4)) {
      String facet =
          String.format(
              "{by:{type:terms,field:%s,limit:%s,missing:%s,sort:'%s',facet:{keys:'unique(%s)'}}}",
              dice.of("color_s", "tag_ss", "size_i"),
              dice.of(2, 10, -1),
              dice.oneIn(3),
              dice.of("keys desc", "keys asc", "count"),
              key);
      return new Request(vocabulary.search(dice).add("json.facet", facet), true);
    }
    Request plain = dice.among(facets).get();
    // Solr refuses to group intervals.
    Params params =
        plain
            .params
            .set("facet.interval")
            .set("facet.threads")
            .add("facet.query", "{!key=some}size_i:[0 TO 9]");
    return new Request(
        params
            .set("group", true)
            .set("group.field", key)
            .set("group.sort", "id asc")
            .set("group.facet", true)
            .set("expand"),
        plain.isPlain);
  }
}
