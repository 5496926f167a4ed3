package lapidary.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import lapidary.harness.Params;

/** A shop page: a search for products under tagged filters. Immutable. */
public final class Page {
  /** Where a filter goes in the request. */
  public enum Place {
    FQ("fq"),
    CHILD_FQ("child.fq"),
    /** In {@code filters=} of the {@code {!parent}} clause. */
    JOIN("skus");

    private final String parameter;

    Place(String parameter) {
      this.parameter = parameter;
    }
  }

  /** Every product, with or without SKUs, found without a join. */
  public static final Page ALL_PRODUCTS = new Page(null, List.of());

  private final Condition childQuery;
  private final List<Filter> filters;

  private Page(Condition childQuery, List<Filter> filters) {
    this.childQuery = childQuery;
    this.filters = filters;
  }

  /** The products that have a matching SKU. */
  public static Page joining(Condition childQuery) {
    return new Page(childQuery, List.of());
  }

  /** A copy with one more filter. */
  public Page with(Place place, String tag, Condition condition) {
    List<Filter> more = new ArrayList<>(filters);
    more.add(new Filter(place, tag, condition));
    return new Page(childQuery, more);
  }

  /** What a facet that excludes these tags sees. */
  public Page without(Collection<String> tags) {
    List<Filter> kept = new ArrayList<>(filters);
    kept.removeIf(filter -> tags.contains(filter.tag));
    return new Page(childQuery, kept);
  }

  /** The page as request parameters. */
  public Params parameters() {
    Params parameters = Params.of("q", Condition.PRODUCTS.query());
    if (childQuery == null) {
      parameters = parameters.add("child.facet.which", Condition.PRODUCTS.query());
    } else {
      boolean filtered = filters.stream().anyMatch(filter -> filter.place == Place.JOIN);
      String join = "{!parent which=type_s:product" + (filtered ? " filters=$skus}" : "}");
      parameters = parameters.set("q", join + childQuery.query());
    }
    for (Filter filter : filters) {
      String query = "{!tag=" + filter.tag + "}" + filter.condition.query();
      parameters = parameters.add(filter.place.parameter, query);
    }
    return parameters;
  }

  /** The search that decides which children are counted. */
  public Search search() {
    Condition skus = childQuery == null ? Condition.SKUS : childQuery;
    Condition products = Condition.PRODUCTS;
    for (Filter filter : filters) {
      if (filter.place == Place.FQ) {
        products = products.also(filter.condition);
      } else {
        skus = skus.also(filter.condition);
      }
    }
    return new Search(skus, products);
  }

  /** The ids of the hits. */
  public List<String> hits(Catalogue catalogue) {
    boolean needsChild =
        childQuery != null || filters.stream().anyMatch(filter -> filter.place != Place.FQ);
    return search().countedChildren(catalogue).entrySet().stream()
        .filter(block -> !needsChild || !block.getValue().isEmpty())
        .map(block -> block.getKey().id())
        .collect(Collectors.toList());
  }

  /** A request that gives the same hits in stock Solr, by listing them. */
  public Params listingHits(Catalogue catalogue) {
    return Params.of("q", "*:*", "fq", "{!terms f=id}none," + String.join(",", hits(catalogue)));
  }

  private static final class Filter {
    private final Place place;
    private final String tag;
    private final Condition condition;

    Filter(Place place, String tag, Condition condition) {
      this.place = place;
      this.tag = tag;
      this.condition = condition;
    }
  }
}
