package lapidary.solr.facet;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Tags;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.search.QueryParsing;
import org.apache.solr.search.SyntaxError;

/** One value of a parameter such as {@code child.facet.field}, with its local parameters. */
final class FacetParam {
  private static final String CHILD = "child.";

  /** The parameter's name. */
  final String type;

  /** As the user wrote it. */
  final String text;

  /** The field, or fields, to facet on. */
  final String value;

  /** The name of the result. */
  final String key;

  /** The tags of the filters that do not apply to this facet. */
  final Set<String> excludedTags;

  final SolrParams local;
  final SolrParams global;

  FacetParam(String type, String text, SolrParams global) {
    this(type, text, localParams(type, text, global), global);
  }

  /** Takes null for {@code parsed} where there are no local parameters. */
  FacetParam(String type, String text, SolrParams parsed, SolrParams global) {
    this.type = type;
    this.text = text;
    this.global = global;
    this.local = parsed == null ? new ModifiableSolrParams() : parsed;
    this.value = local.get(CommonParams.VALUE, text);
    this.key = local.get(CommonParams.OUTPUT_KEY, value);
    this.excludedTags = Tags.split(local.get(CommonParams.EXCLUDE));
  }

  private static SolrParams localParams(String type, String text, SolrParams global) {
    try {
      return QueryParsing.getLocalParams(text, global);
    } catch (SyntaxError e) {
      throw Errors.unparsable(type, text, e);
    }
  }

  static List<FacetParam> all(String type, SolrParams global) {
    String[] texts = Objects.requireNonNullElse(global.getParams(type), new String[0]);
    return Arrays.stream(texts)
        .distinct()
        .map(text -> new FacetParam(type, text, global))
        .collect(Collectors.toList());
  }

  /** Whether parents are counted, by the values of their children. */
  boolean isChild() {
    return type.startsWith(CHILD);
  }

  /** The facets of some types that carry the tag which a local parameter of this one names. */
  List<FacetParam> taggedAs(String localName, String... types) {
    String tag = local.get(localName, "");
    if (Tags.split(tag).size() > 1) {
      throw Errors.badValue(
          "The local parameter " + localName + " of " + type,
          tag,
          "one tag; give all that it refers to the same");
    }
    return Arrays.stream(types)
        .filter(other -> !tag.isEmpty())
        .flatMap(other -> all(other, global).stream())
        .filter(
            other ->
                !Collections.disjoint(
                    Tags.split(other.local.get(CommonParams.TAG)), Tags.split(tag)))
        .collect(Collectors.toList());
  }

  /** What the user writes before an option of this facet. */
  String optionPrefix() {
    return isChild() ? "child.facet." : "facet.";
  }

  /** Whether the two say the same, in whatever spelling. */
  boolean repeats(FacetParam other) {
    return type.equals(other.type) && settings().equals(other.settings());
  }

  private Map<String, List<String>> settings() {
    Map<String, List<String>> settings = new HashMap<>();
    local.forEach(setting -> settings.put(setting.getKey(), Arrays.asList(setting.getValue())));
    settings.put(CommonParams.VALUE, List.of(value));
    settings.put(CommonParams.OUTPUT_KEY, List.of(key));
    return settings;
  }
}
