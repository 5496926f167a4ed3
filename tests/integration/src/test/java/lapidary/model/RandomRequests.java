package lapidary.model;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Seeded requests for a catalogue of {@link RandomProducts}. */
public final class RandomRequests {
  private static final List<String> OPTIONS =
      List.of(
          "limit",
          "offset",
          "mincount",
          "sort",
          "missing",
          "prefix",
          "contains",
          "contains.ignoreCase",
          "matches",
          "excludeTerms");
  private static final List<String> NARROWING = List.of("prefix", "contains", "matches");

  private final Random random;
  private final RandomProducts products;

  /** Draws from the given source alone. */
  public RandomRequests(Random random) {
    this.random = random;
    this.products = new RandomProducts(random);
  }

  /** A search that matches anything from all SKUs to none. */
  public Search search() {
    Condition skus = Condition.SKUS;
    for (int left = random.nextInt(3); left > 0; left--) {
      Condition clause = condition(pick(List.of("size_s", "color_s", "trait_ss")));
      skus = random.nextBoolean() ? skus.also(clause) : skus.butNot(clause);
    }
    Condition brand = condition(RandomProducts.BRAND);
    Condition all = Condition.PRODUCTS;
    return new Search(skus, pick(List.of(all, all, all.also(brand), all.butNot(brand))));
  }

  /** A facet on every field with no options, which is all that Solr 8 understood. */
  public FacetRequest plain(Search search) {
    FacetRequest request = new FacetRequest(search);
    RandomProducts.FIELDS.forEach(field -> request.withFacet(new ChildFacet(field)));
    return request;
  }

  /** A few facets with options in all spellings, among plain options that must not apply. */
  public FacetRequest withOptions(Search search) {
    FacetRequest request = new FacetRequest(search);
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      String field = pick(RandomProducts.FIELDS);
      ChildFacet facet = new ChildFacet(field);
      if (left > 1 || random.nextBoolean()) {
        facet.withKey("facet " + left);
      }
      if (random.nextInt(8) == 0) {
        facet.withTerms(someValues(field));
      }
      OPTIONS.forEach(option -> scatter(option, facet, request));
      request.withFacet(facet);
    }
    return request;
  }

  private void scatter(String option, ChildFacet facet, FacetRequest request) {
    String field = facet.field();
    // Narrowing options are rarer, or most answers would be empty.
    int odds = NARROWING.contains(option) ? 16 : 5;
    if (random.nextInt(odds) == 0) {
      facet.withOption(option, value(option, field));
    }
    if (random.nextInt(odds) == 0) {
      request.withFieldOption(field, option, value(option, field));
    }
    if (random.nextInt(2 * odds) == 0) {
      request.withOption(option, value(option, field));
    }
    if (random.nextInt(12) == 0) {
      request.withParameter(
          pick(List.of("", "f." + field + ".")) + "facet." + option, value(option, field));
    }
  }

  private String value(String option, String field) {
    switch (option) {
      case "limit":
        return pick(List.of("-1", "0", "1", "2", "3", "10", "100", "5000"));
      case "offset":
        return pick(List.of("0", "1", "1", "2", "3", "40"));
      case "mincount":
        return pick(List.of("0", "0", "1", "2", "5"));
      case "sort":
        return pick(List.of("count", "index"));
      case "prefix":
        return start(products.value(field));
      case "contains":
        return pick(
            List.of("e", "RED", "ü", "1", start(products.value(field)).toLowerCase(Locale.ROOT)));
      case "matches":
        return pick(
            List.of("[A-Z].*", ".*[^0-9]", "ed", Pattern.quote(products.value(field)) + ".?"));
      case "excludeTerms":
        return TermList.join(someValues(field));
      default:
        return String.valueOf(random.nextBoolean());
    }
  }

  private String start(String value) {
    int length = 1 + random.nextInt(value.codePointCount(0, value.length()));
    return value.substring(0, value.offsetByCodePoints(0, length));
  }

  private List<String> someValues(String field) {
    return Stream.generate(() -> random.nextInt(6) == 0 ? "unheard of" : products.value(field))
        .limit(1 + random.nextInt(4))
        .distinct()
        .collect(Collectors.toList());
  }

  private Condition condition(String field) {
    return Condition.has(field, products.value(field));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
