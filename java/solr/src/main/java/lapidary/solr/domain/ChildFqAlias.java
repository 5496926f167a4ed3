package lapidary.solr.domain;

import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.stream.Collectors;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Requests;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.QueryParsing;
import org.apache.solr.search.SyntaxError;

/**
 * Sends a request's own {@code child.fq} to the shards under another name. The first release takes
 * that name for its filter whatever it is told, and a coordinator cannot know which shards run it.
 */
final class ChildFqAlias {
  private static final String ALIAS = "lapidary.own.fq";

  private ChildFqAlias() {}

  /** Changes nothing unless every reference is known to be in the request, and free to change. */
  static void apply(ResponseBuilder rb, ModifiableSolrParams toShard) {
    List<String> referring =
        toShard.stream()
            .map(Map.Entry::getKey)
            .filter(
                name ->
                    Requests.values(toShard, name).stream()
                        .anyMatch(ChildFilters.REFERENCE.asPredicate()))
            .collect(Collectors.toList());
    if (toShard.get(ChildFilters.NAME) == null
        || toShard.get(ShardParams.SHARDS_QT) != null
        || rb.isDebugQuery()
        || Requests.allValues(toShard).anyMatch(ChildFqAlias::hasOtherMention)
        || ChildFilters.hasSubquery(rb.req.getParams())
        || Operator.of(rb).mentions(ChildFilters.NAME)
        || referring.stream().anyMatch(ChildFqAlias::namesItsResult)) {
      return;
    }
    for (String name : referring) {
      toShard.set(
          name,
          Requests.values(toShard, name).stream()
              .map(text -> renamed(name, text, toShard))
              .toArray(String[]::new));
    }
    toShard.set(ALIAS, toShard.remove(ChildFilters.NAME));
  }

  private static boolean hasOtherMention(String text) {
    return ChildFilters.REFERENCE.matcher(text).replaceAll("").contains(ChildFilters.NAME);
  }

  /** A query facet does so too, and is given its key. */
  private static boolean namesItsResult(String parameter) {
    return !parameter.equals(FacetParams.FACET_QUERY)
        && parameter.matches("fl|sort|(.*\\.)?(facet|stats|group|lapidary)\\..*");
  }

  private static String renamed(String parameter, String text, SolrParams params) {
    String renamed =
        ChildFilters.REFERENCE
            .matcher(text)
            .replaceAll(
                found -> Matcher.quoteReplacement(found.group().replace(ChildFilters.NAME, ALIAS)));
    if (!parameter.equals(FacetParams.FACET_QUERY) || renamed.equals(text)) {
      return renamed;
    }
    try {
      SolrParams local = QueryParsing.getLocalParams(text, params);
      String key = local == null ? text : local.get(CommonParams.OUTPUT_KEY, text);
      String keyed = "{!key='" + key.replace("\\", "\\\\").replace("'", "\\'") + "'";
      return keyed + (local == null ? "}" + renamed : " " + renamed.substring(2));
    } catch (SyntaxError e) {
      throw Errors.unparsable(parameter, text, e);
    }
  }
}
