package lapidary.solr.facet;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lapidary.lucene.engine.Blocks;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.Tally;
import lapidary.solr.child.ChildScope;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import org.apache.solr.handler.component.ResponseBuilder;

/** The facets of one request that Lapidary answers, from parsing to the response. */
public final class RequestFacets {
  private final Plugin plugin;
  private final List<Facet> facets;
  private final ChildScope children;

  private RequestFacets(ResponseBuilder rb, Plugin plugin, List<Facet> facets) {
    this.plugin = plugin;
    this.facets = facets;
    this.children = new ChildScope(rb);
    if (facets.stream().anyMatch(facet -> children.needsCollectedHits(facet.param.excludedTags))) {
      rb.setNeedDocSet(true);
    }
    children.beforeSearch();
  }

  /** Where a handler has several of Lapidary's components, the first one serves the request. */
  public static void prepare(ResponseBuilder rb, Plugin plugin) {
    if (rb.req.getContext().containsKey(RequestFacets.class)) {
      return;
    }
    List<Facet> facets = ChildFacets.parse(rb.req, plugin.limits(rb.req));
    if (!facets.isEmpty() && rb.isDistributed()) {
      throw Errors.badRequest("Child facets work on one core. Add distrib=false.");
    }
    if (!facets.isEmpty() || ChildScope.hasFilters(rb.req.getParams())) {
      rb.req.getContext().put(RequestFacets.class, new RequestFacets(rb, plugin, facets));
    }
  }

  public static void process(ResponseBuilder rb, Plugin plugin) throws IOException {
    RequestFacets request = (RequestFacets) rb.req.getContext().get(RequestFacets.class);
    if (request != null && request.plugin == plugin) {
      request.children.afterSearch();
      if (!request.facets.isEmpty()) {
        request.answer(rb);
      }
    }
  }

  private void answer(ResponseBuilder rb) throws IOException {
    Report report = new Report(rb, plugin);
    try (Counting counting = Counting.on(rb.req.getSearcher())) {
      Map<Set<String>, Docs> domains = new HashMap<>();
      Blocks blocks = children.blocks(counting);
      for (Facet facet : facets) {
        Set<String> excluded = facet.param.excludedTags;
        if (!domains.containsKey(excluded)) {
          domains.put(excluded, children.countedChildren(counting, excluded));
        }
        Bucket root =
            counting.session.answer(
                facet.shape(),
                facet.sources(counting, Tally.ofBlocks(domains.get(excluded), blocks)));
        FacetCounts.add(rb.rsp, facet.section(), facet.param.key, facet.result(root));
        report.counted(facet.param.type, facet.param.key, counting.session.takeTrace());
      }
    }
  }
}
