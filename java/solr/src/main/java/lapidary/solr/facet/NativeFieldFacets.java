package lapidary.solr.facet;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Tally;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Demands;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SimpleFacets;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.SyntaxError;

/** Counts {@code facet.field} natively, inside Solr's own handling of the request and of shards. */
public final class NativeFieldFacets extends SimpleFacets {
  private static final String TYPE = FacetParams.FACET_FIELD;

  private final Plugin plugin;

  /** Worked out beforehand, since only the request's own thread may read its filters. */
  private final Tally.Caching caching;

  /** Solr's own counting of one field. */
  private interface SolrCode {
    NamedList<Integer> count() throws IOException;
  }

  public NativeFieldFacets(
      SolrQueryRequest request, DocSet hits, SolrParams params, ResponseBuilder rb, Plugin plugin) {
    super(request, hits, params, rb);
    this.plugin = plugin;
    this.caching = Counting.cachingOfHits(rb);
  }

  /** The request's context is a plain map, which this reads while other threads count. */
  @Override
  protected synchronized ParsedParams parseParams(String type, String param)
      throws SyntaxError, IOException {
    return super.parseParams(type, param);
  }

  @Override
  public NamedList<Integer> getTermCounts(String field, ParsedParams parsed) throws IOException {
    return count(parsed, () -> super.getTermCounts(field, parsed));
  }

  @Override
  protected NamedList<Integer> getListedTermCounts(
      String field, ParsedParams parsed, List<String> terms) throws IOException {
    return count(parsed, () -> super.getListedTermCounts(field, parsed, terms));
  }

  /** With {@code facet.threads} this runs on several threads, which take turns at the response. */
  private NamedList<Integer> count(ParsedParams parsed, SolrCode solr) throws IOException {
    Report report = new Report(rb, plugin);
    try {
      synchronized (this) {
        return PassOn.orSolr(req, () -> countNatively(parsed, report));
      }
    } catch (PassOn passOn) {
      NamedList<Integer> counts = solr.count();
      synchronized (this) {
        report.passedOn(TYPE, parsed.key, passOn);
      }
      return counts;
    }
  }

  private NamedList<Integer> countNatively(ParsedParams parsed, Report report) throws IOException {
    PassOn.when(parsed.facetValue == null, "no field");
    FieldFacet facet =
        new FieldFacet(
            new FacetParam(TYPE, parsed.facetValue, parsed.localParams, global), req.getSchema());
    SolrHabits habits = new SolrHabits(facet.field, facet.options);
    IndexHabits.checkField(facet.field, searcher);
    if (facet.listed == null) {
      habits.apply(facet.level);
    } else {
      habits.checkListed(facet.level.listed);
    }
    NamedList<Integer> counts = new NamedList<>();
    try (Counting counting = Counting.on(searcher)) {
      Tally tally = Tally.ofDocuments(counting.docs(parsed.docs), caching);
      Demand demand = Demands.of(req, Demand.Rival.COUNTS).on(tally.docs);
      NamedList<Number> exact =
          facet.result(
              counting.session.answer(facet.shape(), facet.sources(counting, tally, demand)));
      for (int i = 0; i < exact.size(); i++) {
        int count = exact.getVal(i).intValue();
        counts.add(
            exact.getName(i),
            habits.capsCounts && exact.getName(i) != null ? Math.min(count, 1) : count);
      }
      habits.warn(rb.rsp);
      report.counted(TYPE, parsed.key, counting.session.takeTrace());
    }
    return counts;
  }
}
