package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.docs.Blocks;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.Domain;
import lapidary.lucene.engine.plan.Node;
import lapidary.solr.domain.Domains;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.search.Matches;
import org.apache.lucene.search.Query;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.QParser;
import org.apache.solr.search.SyntaxError;

/** A facet's {@code domain}: how its documents differ from those of the bucket that it is in. */
final class DomainSettings {
  private final SolrQueryRequest request;
  private final List<Query> explicit;
  private final List<String> excludeTags;
  private final List<Query> filters;
  private final Query parents;
  private final boolean toChildren;
  private final boolean isTopLevel;

  /** Takes a facet's JSON, which Solr has validated. */
  DomainSettings(Map<?, ?> facet, FacetTraits found) {
    request = found.request;
    isTopLevel = found.depth == 0;
    Map<?, ?> domain = Objects.requireNonNullElse((Map<?, ?>) facet.get("domain"), Map.of());
    SolrFallback.when(
        domain.containsKey("join") || domain.containsKey("graph"), "a join or graph domain");
    explicit = domain.get("query") == null ? null : queries(domain.get("query"));
    SolrFallback.when(explicit != null && explicit.isEmpty(), "an empty query domain");
    excludeTags =
        FacetTraits.strings(
            domain.get("excludeTags") != null
                ? domain.get("excludeTags")
                : facet.get("excludeTags"),
            true);
    filters = domain.get("filter") == null ? List.of() : queries(domain.get("filter"));
    toChildren = domain.get("blockParent") == null;
    Object parentText = domain.get(toChildren ? "blockChildren" : "blockParent");
    parents = parentText == null ? null : query(parentText);
    found.narrows |= found.depth > 0 && !excludeTags.isEmpty();
    found.looksBeyond |= explicit != null || !excludeTags.isEmpty();
    found.hasBlocks |= parents != null;
    found.excludedTags.addAll(excludeTags);
    found.hasQueryDomain |= explicit != null;
    found
        .inputs
        .addQueries(Objects.requireNonNullElse(explicit, List.of()))
        .addQueries(filters)
        .addQuery(parents);
    if (isTopLevel) {
      found.liftedAtTop = explicit == null ? Set.copyOf(excludeTags) : Set.of();
    } else if (!excludeTags.isEmpty()) {
      found.liftedBelow.add(Set.copyOf(excludeTags));
    }
    SolrFallback.when(found.key != null && parents != null, "a domain of parents or children");
  }

  /** Gives each node this domain, and returns the context of the facet's own documents. */
  Context bind(Context around, List<Node> nodes) throws IOException {
    Docs start = explicit != null ? matching(around, explicit) : withoutExcluded(around);
    if (start != null && around.key != null) {
      start = around.key.counted(around.counting, start);
    }
    Context own = start == null ? around : around.elsewhere(start);
    Blocks join = parents == null ? null : LiveBlocks.of(around.counting, parents);
    if (parents != null && join == null) {
      SolrFallback.when(!isTopLevel, "blocks that run across segments");
      start = LiveBlocks.joinAcrossSegments(around, parents, start, toChildren);
    }
    own = (parents == null ? own : own.elsewhere(null)).withCaching(caching(around));
    Docs filter = filter(own);
    for (Node node : nodes) {
      Domain domain = own.sources.domain(node);
      domain.start = start;
      domain.enclosing = explicit == null ? around.buckets : 0;
      domain.join = join;
      domain.toChildren = toChildren;
      domain.filter = filter;
      domain.caching = own.caching;
    }
    return own;
  }

  private Caching caching(Context around) {
    Caching caching = explicit == null ? around.caching : Caching.WHEN_REPEATED;
    for (List<Query> queries :
        List.of(Objects.requireNonNullElse(explicit, List.<Query>of()), filters)) {
      for (Query query : queries) {
        caching = around.cachingOf(query, caching);
      }
    }
    return caching;
  }

  /** Null for none. A join to the children has deleted ones, which any filter takes out. */
  private Docs filter(Context own) throws IOException {
    if (filters.isEmpty()) {
      boolean meetsDeleted =
          parents != null && toChildren && own.counting.searcher.getIndexReader().hasDeletions();
      return meetsDeleted ? own.counting.liveDocs() : null;
    }
    return filters.size() == 1 && !Matches.isPostFilter(filters.get(0))
        ? own.narrowing(filters.get(0))
        : matching(own, filters);
  }

  /** Null where no filter is lifted. */
  private Docs withoutExcluded(Context around) throws IOException {
    if (!Domains.of(around.rb).areTagsInUse(Set.copyOf(excludeTags))) {
      return null;
    }
    List<Query> kept = Domains.of(around.rb).queries(Set.copyOf(excludeTags));
    kept.removeIf(filter -> around.key != null && around.key.isCollapsedBy(filter));
    SolrFallback.when(
        kept.stream().anyMatch(Matches::isPostFilter) && around.buckets > 0,
        "a post filter under a bucket");
    return around.key == null
        ? matching(around, kept)
        : around.counting.docs(around.key.documents(Set.copyOf(excludeTags)));
  }

  private static Docs matching(Context context, List<Query> queries) throws IOException {
    return queries.stream().anyMatch(Matches::isPostFilter)
        ? context.counting.docs(context.counting.searcher.getDocSet(queries))
        : context.matching(queries);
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

  /** A page's facets tend to repeat their filters, which may be long. */
  private Query query(Object text) {
    SolrFallback.when(!(text instanceof String), "a filter that is no string");
    List<Object> key = List.of(DomainSettings.class, text);
    if (!request.getContext().containsKey(key)) {
      request.getContext().put(key, parse((String) text));
    }
    return (Query) request.getContext().get(key);
  }

  private Query parse(String text) {
    try {
      QParser parser = QParser.getParser(text, request);
      parser.setIsFilter(true);
      SolrFallback.when(parser.getQuery() == null, "an empty filter");
      return parser.getQuery();
    } catch (SyntaxError e) {
      throw new SolrFallback(e.getMessage());
    }
  }
}
