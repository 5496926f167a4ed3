package lapidary.solr.syntax.classic;

import java.io.IOException;
import java.util.Objects;
import java.util.stream.Stream;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Node;
import lapidary.lucene.engine.Shape;
import lapidary.lucene.engine.Sources;
import lapidary.lucene.engine.Tally;
import lapidary.solr.domain.Domains;
import lapidary.solr.host.Errors;
import lapidary.solr.host.PassOn;
import lapidary.solr.plan.Counting;
import lapidary.solr.schema.FacetField;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.QParser;
import org.apache.solr.search.SyntaxError;

/** Counts the hits that match a query. */
final class QueryFacet extends ClassicFacet {
  private final DocSet hits;
  private final Query query;
  private final Shape shape = new Shape(new Node());

  QueryFacet(FacetParam param, ResponseBuilder rb) throws IOException {
    super(param, rb);
    // Solr finds the hits first, when the query's own tags are not known yet.
    hits = super.hits();
    query = parse(param, rb.req);
  }

  static Query parse(FacetParam param, SolrQueryRequest request) {
    PassOn.when(new Options(param, "").isGrouped(), "group.facet");
    try {
      return Objects.requireNonNullElse(
          QParser.getParser(param.text, request).getQuery(), new MatchNoDocsQuery());
    } catch (SyntaxError e) {
      throw Errors.unparsable(param.type, param.text, e);
    }
  }

  @Override
  DocSet hits() {
    return hits;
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
  public Stream<FacetField> fields() {
    return Stream.empty();
  }

  @Override
  Sources sources(Counting counting, Tally tally, Demand demand) throws IOException {
    Sources sources = new Sources(tally);
    sources.domain(shape.root()).condition =
        Domains.of(rb).known().matchingAmong(counting, query, hits, true);
    return sources;
  }

  @Override
  public Object result(Bucket root) {
    return count(root.count);
  }
}
