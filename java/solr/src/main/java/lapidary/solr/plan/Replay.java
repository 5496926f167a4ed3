package lapidary.solr.plan;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lapidary.solr.component.Plugin;
import lapidary.solr.domain.Domains;
import lapidary.solr.search.Matches;
import lapidary.solr.search.Pipeline;
import lapidary.solr.search.ResultKey;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.IOConsumer;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.ModifiableSolrParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.SearchComponent;
import org.apache.solr.request.SolrQueryRequestBase;
import org.apache.solr.request.SolrRequestInfo;
import org.apache.solr.response.SolrQueryResponse;
import org.apache.solr.search.DocListAndSet;
import org.apache.solr.search.SolrIndexSearcher;

/**
 * A request's facets, to be counted into the result cache of another searcher. Its queries are
 * parsed anew, so a replay that differs from the request fills other entries, and no wrong ones.
 */
public final class Replay implements IOConsumer<SolrIndexSearcher> {
  /** Reads a component's facets into a plan, as the component would after the search. */
  public interface Offer {
    void to(CorePlan plan) throws IOException;
  }

  private final SolrParams params;
  private final Map<String, Object> json;
  private final List<SearchComponent> components;

  private Replay(ResponseBuilder rb) {
    ModifiableSolrParams own = new ModifiableSolrParams(rb.req.getParams());
    own.remove(CommonParams.NOW);
    own.remove(CommonParams.IS_QUERY_CANCELLABLE);
    params = own;
    json = rb.req.getJSON();
    components = Pipeline.forWarming(rb);
  }

  /** Call where all of a component's facets that can be cached were. */
  static void noteRepeat(ResponseBuilder rb, Plugin plugin, List<ResultKey> keys) {
    // A replay counts the facets of all components.
    if (plugin.warmer() != null
        && rb.req.getContext().putIfAbsent(Replay.class, List.of()) == null) {
      plugin.warmer().noteRepeat(keys, () -> new Replay(rb));
    }
  }

  /** Call last in {@code prepare}. */
  public static void enter(ResponseBuilder rb, Plugin plugin, Offer offer) {
    if (isOne(rb)) {
      ((Request) rb.req).offers.put(plugin, offer);
    }
  }

  static boolean isOne(ResponseBuilder rb) {
    return rb.req instanceof Request;
  }

  @Override
  public void accept(SolrIndexSearcher searcher) throws IOException {
    // Such a join holds a core. Were that the last reference, closing would wait for this thread.
    if ((params + " " + json).contains("fromIndex")) {
      return;
    }
    try (Request request = new Request(searcher, new ModifiableSolrParams(params))) {
      request.setJSON(json);
      request.getContext().put(Replay.class, List.of());
      SolrQueryResponse response = new SolrQueryResponse();
      response.addResponseHeader(new SimpleOrderedMap<>());
      ResponseBuilder rb = new ResponseBuilder(request, response, components);
      SolrRequestInfo info = new SolrRequestInfo(request, response);
      info.setResponseBuilder(rb);
      SolrRequestInfo.setRequestInfo(info);
      try {
        count(rb, request);
      } finally {
        SolrRequestInfo.clearRequestInfo();
      }
    }
  }

  /** Nothing is ranked, so nothing enters Solr's result cache. */
  private void count(ResponseBuilder rb, Request request) throws IOException {
    for (SearchComponent component : components) {
      component.prepare(rb);
    }
    rb.setResults(new DocListAndSet());
    Domains.of(rb).afterSearch();
    if (rb.isNeedDocSet()) {
      // No facet that counts what a post filter keeps is cached, and so none is counted here.
      List<Query> queries = Domains.of(rb).queries(Set.of());
      queries.removeIf(Matches::isPostFilter);
      rb.getResults().docSet = request.getSearcher().getDocSet(queries);
    }
    for (Map.Entry<Plugin, Offer> offer : request.offers.entrySet()) {
      CorePlan plan = new CorePlan(rb, offer.getKey());
      offer.getValue().to(plan);
      plan.run();
    }
  }

  private static final class Request extends SolrQueryRequestBase {
    final Map<Plugin, Offer> offers = new LinkedHashMap<>();
    private final SolrIndexSearcher searcher;

    Request(SolrIndexSearcher searcher, SolrParams params) {
      super(searcher.getCore(), params);
      this.searcher = searcher;
    }

    @Override
    public SolrIndexSearcher getSearcher() {
      return searcher;
    }
  }
}
