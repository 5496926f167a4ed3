package lapidary.solr.host;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.lucene.search.Query;
import org.apache.solr.common.util.StrUtils;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.QParser;
import org.apache.solr.search.SyntaxError;

/** A request's tags, which Solr keeps as a map from each tag to the parsers that carry it. */
public final class Tags {
  private final SolrQueryRequest request;

  public Tags(SolrQueryRequest request) {
    this.request = request;
  }

  /** The tags of a comma-separated list, which may be null. */
  public static Set<String> split(String list) {
    return list == null ? Set.of() : new HashSet<>(StrUtils.splitSmart(list, ','));
  }

  /** The tags on this very query object: Solr lifts filters by identity. */
  public Set<String> of(Query query) {
    Set<String> found = new HashSet<>();
    parsersByTag()
        .forEach(
            (tag, parsers) -> {
              if (parsers.stream()
                  .anyMatch(
                      parser -> parser instanceof QParser && parsed((QParser) parser) == query)) {
                found.add(tag.toString());
              }
            });
    return found;
  }

  public boolean lifts(Set<String> excluded, Query query) {
    return !excluded.isEmpty() && !Collections.disjoint(excluded, of(query));
  }

  public void add(Query tagged, Set<String> tags) {
    if (!tags.isEmpty()) {
      QParser carrier =
          new QParser(null, null, request.getParams(), request) {
            @Override
            public Query parse() {
              return tagged;
            }
          };
      Map<Object, Collection<Object>> map = parsersByTag();
      tags.forEach(tag -> map.computeIfAbsent(tag, key -> new ArrayList<>()).add(carrier));
      request.getContext().put("tags", map);
    }
  }

  @SuppressWarnings("unchecked") // QParser writes exactly this type.
  private Map<Object, Collection<Object>> parsersByTag() {
    Object map = request.getContext().get("tags");
    return map == null ? new HashMap<>() : (Map<Object, Collection<Object>>) map;
  }

  private static Query parsed(QParser parser) {
    try {
      return parser.getQuery();
    } catch (SyntaxError neverUsedByTheRequest) {
      return null;
    }
  }
}
