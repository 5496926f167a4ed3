package lapidary.solr.facet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.TooManyBucketsException;
import lapidary.solr.child.ChildScope;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import org.apache.solr.handler.component.ResponseBuilder;

/** The facets of one request that Lapidary answers itself, from parsing to the response. */
public final class RequestFacets {
  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final List<Facet> facets = new ArrayList<>();

  /** Null where the request has no {@code child.*} parameters, or another component serves them. */
  private ChildScope children;

  private RequestFacets(ResponseBuilder rb, Plugin plugin) {
    this.rb = rb;
    this.plugin = plugin;
  }

  /**
   * Where a handler has several of Lapidary's components, the first one serves {@code child.*}.
   *
   * @param plainToo whether the component also serves the facets without {@code child.}
   */
  public static void prepare(ResponseBuilder rb, Plugin plugin, boolean plainToo) {
    RequestFacets request = new RequestFacets(rb, plugin);
    if (plainToo) {
      request.facets.addAll(FacetParsers.parsePlain(rb, plugin.limits(rb.req)));
    }
    if (rb.req.getContext().putIfAbsent(ChildScope.class, plugin) == null) {
      request.prepareChildren();
    }
    if (!request.facets.isEmpty() && rb.isDistributed()) {
      throw Errors.badRequest("Child facets and trees work on one core. Add distrib=false.");
    }
    rb.req.getContext().put(plugin, request);
  }

  private void prepareChildren() {
    List<Facet> childFacets = FacetParsers.parseChild(rb, plugin.limits(rb.req));
    if (!childFacets.isEmpty() || ChildScope.hasFilters(rb.req.getParams())) {
      facets.addAll(childFacets);
      children = new ChildScope(rb);
      if (childFacets.stream()
          .anyMatch(facet -> children.needsCollectedHits(facet.param.excludedTags))) {
        rb.setNeedDocSet(true);
      }
      children.beforeSearch();
    }
  }

  public static void process(ResponseBuilder rb, Plugin plugin) throws IOException {
    RequestFacets request = (RequestFacets) rb.req.getContext().get(plugin);
    if (request.children != null) {
      request.children.afterSearch();
    }
    if (!request.facets.isEmpty()) {
      request.answer();
    }
  }

  private void answer() throws IOException {
    Report report = new Report(rb, plugin);
    try (Counting counting = Counting.on(rb.req.getSearcher())) {
      Domains domains = new Domains(rb, counting, children);
      for (Facet facet : facets) {
        Bucket root =
            counting.session.answer(
                facet.shape(), facet.sources(counting, domains.of(facet.param)));
        FacetCounts.add(rb.rsp, facet.section(), facet.param.key, facet.result(root));
        report.counted(facet.param.type, facet.param.key, counting.session.takeTrace());
      }
    } catch (TooManyBucketsException e) {
      throw plugin.limits(rb.req).tooManyBuckets();
    }
  }
}
