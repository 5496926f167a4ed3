package lapidary.solr.syntax.classic;

import java.io.IOException;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import lapidary.solr.domain.Domains;
import lapidary.solr.plan.CorePlan;
import lapidary.solr.request.FacetId;
import lapidary.solr.request.Requests;
import lapidary.solr.request.Tags;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SimpleFacets;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.SyntaxError;

/** Hands Solr's component what a plan has counted, and lets it count whatever fell back. */
final class NativeSimpleFacets extends SimpleFacets {
  private final CorePlan plan;
  private final Map<ParsedParams, FacetId> ids =
      Collections.synchronizedMap(new IdentityHashMap<>());

  /** Whether the facet that is being parsed comes back here before Solr counts it. */
  private boolean isDeferred;

  NativeSimpleFacets(ResponseBuilder rb, DocSet hits, SolrParams params, CorePlan plan) {
    super(rb.req, hits, params, rb);
    this.plan = plan;
  }

  /** The request's context is a plain map, which the threads of {@code facet.threads} write to. */
  @Override
  protected ParsedParams parseParams(String type, String text) throws SyntaxError, IOException {
    synchronized (plan) {
      isDeferred = !type.equals(FacetParams.FACET_HEATMAP);
      ParsedParams parsed = super.parseParams(type, text);
      ids.put(parsed, new FacetId(type, text, parsed.key));
      return parsed;
    }
  }

  /**
   * Most facets have been answered, and those that have not get their documents from {@link
   * #withDomain}.
   */
  @Override
  protected DocSet computeDocSet(DocSet hits, List<String> excluded) throws IOException {
    return isDeferred ? hits : Domains.of(rb).hits(new HashSet<>(excluded));
  }

  private ParsedParams withDomain(ParsedParams parsed) throws IOException {
    String excluded =
        parsed.localParams == null ? null : parsed.localParams.get(CommonParams.EXCLUDE);
    synchronized (plan) {
      return excluded == null ? parsed : parsed.withDocs(Domains.of(rb).hits(Tags.split(excluded)));
    }
  }

  @Override
  public void getFacetQueryCount(ParsedParams parsed, NamedList<Integer> counts)
      throws IOException {
    NamedList<Integer> solrs = new NamedList<>();
    Object count =
        plan.answer(
            ids.get(parsed),
            reason -> {
              try {
                super.getFacetQueryCount(withDomain(parsed), solrs);
              } catch (SyntaxError e) {
                throw new SolrException(SolrException.ErrorCode.BAD_REQUEST, e);
              }
              return solrs.getVal(0);
            });
    counts.add(parsed.key, (Integer) count);
  }

  @Override
  public NamedList<Integer> getTermCounts(String field, ParsedParams parsed) throws IOException {
    return counts(parsed, reason -> super.getTermCounts(field, withDomain(parsed)));
  }

  @Override
  protected NamedList<Integer> getListedTermCounts(
      String field, ParsedParams parsed, List<String> terms) throws IOException {
    return counts(parsed, reason -> super.getListedTermCounts(field, withDomain(parsed), terms));
  }

  @SuppressWarnings("unchecked") // The counts of one core fit in an int.
  private NamedList<Integer> counts(ParsedParams parsed, CorePlan.SolrsAnswer solr)
      throws IOException {
    return (NamedList<Integer>) plan.answer(ids.get(parsed), solr);
  }

  @Override
  public NamedList<Object> getFacetIntervalCounts() throws IOException, SyntaxError {
    NamedList<Object> results = new SimpleOrderedMap<>();
    for (String text : Requests.values(global, FacetParams.FACET_INTERVAL)) {
      ParsedParams parsed = parseParams(FacetParams.FACET_INTERVAL, text);
      results.add(parsed.key, plan.answer(ids.get(parsed), reason -> solrsIntervals(text)));
    }
    return results;
  }

  private Object solrsIntervals(String text) throws IOException {
    SolrParams alone = new ModifiableSolrParams(global).set(FacetParams.FACET_INTERVAL, text);
    try {
      return new SimpleFacets(req, docsOrig, alone, rb).getFacetIntervalCounts().getVal(0);
    } catch (SyntaxError e) {
      throw new SolrException(SolrException.ErrorCode.BAD_REQUEST, e);
    }
  }
}
