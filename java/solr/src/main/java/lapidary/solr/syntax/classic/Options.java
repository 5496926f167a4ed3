package lapidary.solr.syntax.classic;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import lapidary.lucene.engine.Level;
import lapidary.lucene.engine.Order;
import lapidary.solr.host.Errors;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.params.GroupParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.StrUtils;
import org.apache.solr.request.RegexBytesRefFilter;
import org.apache.solr.request.SubstringBytesRefFilter;

/**
 * Reads the options of one field of a facet, for every kind of facet. An option for the field
 * outranks a local one, which outranks a general one, as in Solr. A bad value is a 400.
 */
final class Options {
  private final FacetParam facet;
  private final String field;

  Options(FacetParam facet, String field) {
    this.facet = facet;
    this.field = field;
  }

  /** The options that choose a field's buckets. */
  Level level(int defaultLimit, int minCount) {
    Level level = window(defaultLimit, minCount);
    level.order = order(level.limit > 0 ? Order.COUNT : Order.INDEX);
    level.missing = flag("missing", false);
    level.prefix = new BytesRef(text("prefix", ""));
    level.filter = termFilter();

    return level;
  }

  /** The options that choose a node's children. */
  Level treeLevel(boolean weighted) {
    Level level = window(100, integer("mincount", 1));
    boolean byWeight = text("sort", "").equals("weight");
    if (byWeight && !weighted) {
      throw Errors.badRequest(
          find("sort").getKey()
              + "=weight needs weights. Add "
              + facet.optionPrefix()
              + "tree.weight=score, or a function.");
    }
    level.order = byWeight ? Order.WEIGHT : order(Order.COUNT);
    return level;
  }

  private Level window(int defaultLimit, int minCount) {
    Level level = new Level();
    level.limit = integer("limit", defaultLimit);
    level.minCount = minCount;
    level.offset = atLeast("offset", 0, 0);
    level.overrequestCount = integer("overrequest.count", level.overrequestCount);
    level.overrequestRatio =
        parse("overrequest.ratio", level.overrequestRatio, "a number", Double::valueOf);
    level.exact = flag("exact", facet.isChild() || facet.type.equals(TreeFacet.PARAMETER));
    return level;
  }

  Order order(Order fallback) {
    Map<String, Order> orders =
        Map.of(
            "count", Order.COUNT, "true", Order.COUNT, "index", Order.INDEX, "false", Order.INDEX);
    return parse("sort", fallback, "count or index", orders::get);
  }

  private Predicate<BytesRef> termFilter() {
    boolean ignoreCase = flag("contains.ignoreCase", false);
    List<Predicate<BytesRef>> tests =
        Arrays.asList(
            parse("contains", null, "text", part -> new SubstringBytesRefFilter(part, ignoreCase)),
            parse("matches", null, "a Java regular expression", RegexBytesRefFilter::new),
            parse("excludeTerms", null, "a list of values", Options::excluding));
    return tests.stream().filter(Objects::nonNull).reduce(Predicate::and).orElse(null);
  }

  private static Predicate<BytesRef> excluding(String list) {
    Set<String> excluded = new HashSet<>(StrUtils.splitSmart(list, ",", true));
    return term -> !excluded.contains(term.utf8ToString());
  }

  String text(String option, String fallback) {
    return parse(option, fallback, "text", text -> text);
  }

  /** Whether {@code group.facet} asks for groups to be counted. */
  boolean isGrouped() {
    return SolrParams.wrapDefaults(facet.local, facet.global)
        .getFieldBool(field, GroupParams.GROUP_FACET, false);
  }

  /** All values of a repeatable option. */
  List<String> texts(String option) {
    Map.Entry<String, String[]> given = find(option);
    return given == null ? List.of() : Arrays.asList(given.getValue());
  }

  int integer(String option, int fallback) {
    return parse(option, fallback, "a whole number up to " + Integer.MAX_VALUE, Integer::valueOf);
  }

  int atLeast(String option, int fallback, int least) {
    return parse(
        option,
        fallback,
        "a whole number of " + least + " or more",
        text -> Integer.parseInt(text) < least ? null : Integer.valueOf(text));
  }

  boolean flag(String option, boolean fallback) {
    return parse(option, fallback, "true or false", StrUtils::parseBool);
  }

  /** The parser refuses a value by throwing or by returning null. */
  <T> T parse(String option, T fallback, String expected, Function<String, T> parser) {
    Map.Entry<String, String[]> given = find(option);
    if (given == null) {
      return fallback;
    }
    T parsed;
    try {
      parsed = parser.apply(given.getValue()[0]);
    } catch (IllegalArgumentException | SolrException refused) {
      parsed = null;
    }
    if (parsed == null) {
      throw Errors.badValue(given.getKey(), given.getValue()[0], expected);
    }
    return parsed;
  }

  /** The name and values of the option's strongest spelling, or null. */
  private Map.Entry<String, String[]> find(String option) {
    String localName = "facet." + option;
    String globalName = facet.isChild() ? "child." + localName : localName;
    for (String scope : new String[] {"f." + field + ".", ""}) {
      Map.Entry<String, String[]> given = lookUp(facet.local, scope + localName);
      if (given == null && facet.isChild()) {
        given = lookUp(facet.local, scope + globalName);
      }
      given = given != null ? given : lookUp(facet.global, scope + globalName);
      if (given != null) {
        return given;
      }
    }
    return null;
  }

  private static Map.Entry<String, String[]> lookUp(SolrParams params, String name) {
    String[] values = params.getParams(name);
    return values == null || values.length == 0 || values[0] == null
        ? null
        : Map.entry(name, values);
  }
}
