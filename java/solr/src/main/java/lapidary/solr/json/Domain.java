package lapidary.solr.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.Tally;
import lapidary.solr.domain.Domains;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Matches;
import lapidary.solr.host.PassOn;
import org.apache.lucene.search.Query;
import org.apache.solr.common.util.StrUtils;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.PostFilter;
import org.apache.solr.search.QParser;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.SyntaxError;

/** A facet's {@code domain}: how its documents differ from those of the bucket that it is in. */
final class Domain {
  private final SolrQueryRequest request;
  private final List<Query> explicit;
  private final List<String> excludeTags;
  private final List<Query> filters;
  private final Query parents;
  private final boolean toChildren;

  /** Takes a facet's JSON, which Solr has validated. */
  Domain(Map<?, ?> facet, SolrQueryRequest request) {
    this.request = request;
    Map<?, ?> domain = Objects.requireNonNullElse((Map<?, ?>) facet.get("domain"), Map.of());
    PassOn.when(
        domain.containsKey("join") || domain.containsKey("graph"), "a join or graph domain");
    explicit = domain.get("query") == null ? null : queries(domain.get("query"));
    PassOn.when(explicit != null && explicit.isEmpty(), "an empty query domain");
    excludeTags =
        tags(
            domain.get("excludeTags") != null
                ? domain.get("excludeTags")
                : facet.get("excludeTags"));
    filters = domain.get("filter") == null ? List.of() : queries(domain.get("filter"));
    toChildren = domain.get("blockParent") == null;
    Object parentText = domain.get(toChildren ? "blockChildren" : "blockParent");
    parents = parentText == null ? null : query(parentText);
  }

  Tally.Caching caching(Context context) {
    Tally.Caching caching = explicit == null ? context.caching : Tally.Caching.WHEN_REPEATED;
    for (Query query :
        explicit == null
            ? filters
            : Stream.concat(explicit.stream(), filters.stream()).collect(Collectors.toList())) {
      caching = context.cachingOf(query, caching);
    }
    return caching;
  }

  Docs docs(Context context) throws IOException {
    Counting counting = context.counting;
    Docs docs = explicit != null ? matching(counting, explicit) : withoutExcluded(context);
    Docs filter = filters.isEmpty() ? null : matching(counting, filters);
    if (parents != null) {
      docs = LiveBlocks.join(counting, parents, docs, toChildren);
    }
    return filter == null ? docs : docs.and(filter);
  }

  private Docs withoutExcluded(Context context) throws IOException {
    if (QueryUtils.getTaggedQueries(request, excludeTags).isEmpty()) {
      return context.docs();
    }
    List<Query> kept = Domains.of(context.rb).queries(Set.copyOf(excludeTags));
    PassOn.when(
        kept.stream().anyMatch(Domain::isPostFilter) && context.isInBucket(),
        "a post filter under a bucket");
    return context.narrowByAll(matching(context.counting, kept));
  }

  private static Docs matching(Counting counting, List<Query> queries) throws IOException {
    if (queries.stream().anyMatch(query -> query == null || isPostFilter(query))) {
      return counting.docs(counting.searcher.getDocSet(queries));
    }
    return queries.isEmpty() ? counting.liveDocs() : counting.matchingAll(queries);
  }

  private static boolean isPostFilter(Query query) {
    return query instanceof PostFilter
        && !Matches.isCached(query)
        && ((PostFilter) query).getCost() >= 100;
  }

  private List<Query> queries(Object json) {
    List<Query> queries = new ArrayList<>();
    for (Object item : json instanceof List ? (List<?>) json : List.of(json)) {
      Object name =
          item instanceof Map && ((Map<?, ?>) item).size() == 1
              ? ((Map<?, ?>) item).get("param")
              : null;
      if (name instanceof String) {
        for (String text :
            Objects.requireNonNullElse(
                request.getParams().getParams((String) name), new String[0])) {
          queries.add(query(text));
        }
      } else {
        queries.add(query(item));
      }
    }
    return queries;
  }

  private Query query(Object text) {
    PassOn.when(!(text instanceof String), "a filter that is no string");
    try {
      QParser parser = QParser.getParser((String) text, request);
      parser.setIsFilter(true);
      PassOn.when(parser.getQuery() == null, "an empty filter");
      return parser.getQuery();
    } catch (SyntaxError e) {
      throw new PassOn(e.getMessage());
    }
  }

  private static List<String> tags(Object json) {
    List<?> tags =
        json instanceof String
            ? StrUtils.splitSmart((String) json, ",", true)
            : Objects.requireNonNullElse((List<?>) json, List.of());
    PassOn.when(!tags.stream().allMatch(String.class::isInstance), "a tag that is no string");
    return tags.stream()
        .map(tag -> json instanceof String ? ((String) tag).trim() : (String) tag)
        .collect(Collectors.toList());
  }
}
