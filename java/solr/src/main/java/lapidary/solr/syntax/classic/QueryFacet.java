package lapidary.solr.syntax.classic;

import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Node;
import lapidary.lucene.engine.plan.Shape;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.domain.Domains;
import lapidary.solr.request.Errors;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import lapidary.solr.search.Counting;
import lapidary.solr.search.Matches;
import lapidary.solr.search.ResultKey;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.common.params.GroupParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.QParser;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.SyntaxError;

/** Counts the hits that match a query, or that have a counted child which does. */
final class QueryFacet extends ClassicFacet {
  private final Query query;
  private final Shape shape = new Shape(new Node());

  /** Null unless the hits may depend on when they are found. */
  private final DocSet solrsHits;

  QueryFacet(FacetParam param, ResponseBuilder rb) throws IOException {
    super(param, rb);
    // Solr finds the hits first, when the query's own tags are not known yet.
    // That shows only under a post filter or truncated groups, where no key names them.
    solrsHits =
        isSolrs() && !Domains.of(rb).key(Set.of(), null).isCacheable() ? super.hits() : null;
    Query parsed = parse(param, rb.req);
    if (isSolrs()
        && SolrParams.wrapDefaults(param.local, param.global)
            .getBool(GroupParams.GROUP_FACET, false)) {
      countGroups(param.global.get(GroupParams.GROUP_FIELD));
      // Solr runs it as a clause then, where a purely negative query matches nothing.
      SolrFallback.when(
          !QueryUtils.getAbs(Matches.unwrapped(parsed)).equals(Matches.unwrapped(parsed)),
          "group.facet with a purely negative query");
    }
    query = parsed;
  }

  static Query parse(FacetParam param, SolrQueryRequest request) {
    try {
      return Objects.requireNonNullElse(
          QParser.getParser(param.text, request).getQuery(), new MatchNoDocsQuery());
    } catch (SyntaxError e) {
      throw Errors.unparsable(param.type, param.text, e);
    }
  }

  @Override
  DocSet hits() throws IOException {
    return solrsHits == null ? super.hits() : solrsHits;
  }

  @Override
  String section() {
    return "facet_queries";
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  Stream<FacetField> countedFields() {
    return Stream.empty();
  }

  @Override
  void addSettings(ResultKey inputs) {
    inputs.addQuery(query);
  }

  @Override
  Sources sources(Counting counting, Tally tally, Demand demand) throws IOException {
    Docs matches = countsKeys() ? tally.docs : matches(counting);
    boolean areAllHits = isSolrs() && !countsKeys() && counting.isPartOf(hits(), matches);
    Sources sources = new Sources(areAllHits ? Tally.ofDocuments(matches, Caching.NEVER) : tally);
    sources.domain(shape.root()).condition = matches;
    return sources;
  }

  @Override
  Docs counted(Counting counting) throws IOException {
    Docs hits = super.counted(counting);
    return countsKeys() ? counting.both(hits, matches(counting)) : hits;
  }

  private Docs matches(Counting counting) throws IOException {
    return param.isChild()
        ? counting.matching(query)
        : Domains.of(rb).known().matchingAmong(counting, query, hits(), !countsKeys());
  }

  @Override
  public Object result(Bucket root) {
    return count(root.count);
  }
}
