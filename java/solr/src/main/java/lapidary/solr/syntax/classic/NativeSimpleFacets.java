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
import org.apache.solr.common.SolrException;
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

  NativeSimpleFacets(ResponseBuilder rb, DocSet hits, SolrParams params, CorePlan plan) {
    super(rb.req, hits, params, rb);
    this.plan = plan;
  }

  /** The request's context is a plain map, which the threads of {@code facet.threads} write to. */
  @Override
  protected ParsedParams parseParams(String type, String text) throws SyntaxError, IOException {
    synchronized (plan) {
      ParsedParams parsed = super.parseParams(type, text);
      ids.put(parsed, new FacetId(type, text, parsed.key));
      return parsed;
    }
  }

  /** The plan has found these already. */
  @Override
  protected DocSet computeDocSet(DocSet hits, List<String> excluded) throws IOException {
    return Domains.of(rb).hits(new HashSet<>(excluded));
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
                super.getFacetQueryCount(parsed, solrs);
              } catch (SyntaxError e) {
                throw new SolrException(SolrException.ErrorCode.BAD_REQUEST, e);
              }
              return solrs.getVal(0);
            });
    counts.add(parsed.key, (Integer) count);
  }

  @Override
  public NamedList<Integer> getTermCounts(String field, ParsedParams parsed) throws IOException {
    return counts(parsed, reason -> super.getTermCounts(field, parsed));
  }

  @Override
  protected NamedList<Integer> getListedTermCounts(
      String field, ParsedParams parsed, List<String> terms) throws IOException {
    return counts(parsed, reason -> super.getListedTermCounts(field, parsed, terms));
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
