package lapidary.solr.domain;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import lapidary.solr.request.Requests;
import lapidary.solr.request.Work;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.StatsField;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.request.SolrRequestInfo;
import org.apache.solr.response.SolrQueryResponse;
import org.apache.solr.search.DocListAndSet;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.facet.FacetRequest;

/**
 * Proves, before the first request relies on it, that Solr's facets read tags and filters as {@link
 * SolrsExclusions} expects. Otherwise they would ignore an exclusion in silence.
 */
final class ExclusionsCheck {
  private static final String TAG = "t";
  private static volatile boolean hasPassed;

  private ExclusionsCheck() {}

  /** Borrows the request's searcher, and changes nothing in it. */
  static void require(SolrQueryRequest request) {
    if (hasPassed) {
      return;
    }
    SolrQueryRequest aside = Requests.beside(request, new ModifiableSolrParams());
    ResponseBuilder rb = new ResponseBuilder(aside, new SolrQueryResponse(), List.of());
    rb.setQuery(new MatchNoDocsQuery());
    rb.setResults(new DocListAndSet());
    AtomicBoolean wasAsked = new AtomicBoolean();
    SolrsExclusions exclusions =
        new SolrsExclusions(
            rb,
            excluded -> {
              wasAsked.set(true);
              return new ArrayList<>(List.of(rb.getQuery()));
            });
    exclusions.listenFor(Set.of(TAG));
    Map<String, Object> json =
        Map.of("f", Map.of("type", "query", "q", "*:*", "domain", Map.of("excludeTags", TAG)));
    Map<String, Work> routines =
        Map.of(
            "facet", () -> SolrsExclusions.classic(rb, DocSet.empty(), Set.of(TAG)),
            "stats", () -> new StatsField(rb, "{!func ex=" + TAG + "}1").computeBaseDocSet(),
            "JSON facet", () -> FacetRequest.parse(aside, json).process(aside, DocSet.empty()));
    SolrRequestInfo info = new SolrRequestInfo(aside, rb.rsp);
    info.setResponseBuilder(rb);
    SolrRequestInfo.setRequestInfo(info);
    try {
      for (Map.Entry<String, Work> routine : routines.entrySet()) {
        routine.getValue().run();
        if (!wasAsked.getAndSet(false) || exclusions.forgetLookUps()) {
          throw new SolrException(
              SolrException.ErrorCode.SERVER_ERROR,
              "This Solr's "
                  + routine.getKey()
                  + " component reads tags in a way that Lapidary does not know, so a child filter"
                  + " cannot have a tag. Install a release of Lapidary that is made for this"
                  + " Solr.");
        }
      }
      hasPassed = true;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      SolrRequestInfo.clearRequestInfo();
    }
  }
}
