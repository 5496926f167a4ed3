package lapidary.solr.facet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.Blocks;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Docs;
import lapidary.solr.child.ChildScope;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.handler.component.ResponseBuilder;

/** The facets of one request that Lapidary answers, from parsing to the response. */
public final class FacetRequest {
  private final Plugin plugin;
  private final List<Facet> facets = new ArrayList<>();
  private final ChildScope children;

  private FacetRequest(ResponseBuilder rb, Plugin plugin, List<FacetParam> params) {
    this.plugin = plugin;
    Map<String, FacetParam> byKey = new HashMap<>();
    if (rb.req.getParams().getBool(FacetParams.FACET, false)) {
      FacetParam.all(FacetParams.FACET_FIELD, rb.req.getParams())
          .forEach(plain -> byKey.put(plain.key, plain));
    }
    for (FacetParam param : params) {
      FacetParam earlier = byKey.putIfAbsent(param.key, param);
      if (earlier == null) {
        facets.add(new FieldFacet(param, rb.req.getSchema()));
      } else if (!earlier.repeats(param)) {
        throw Errors.badRequest(
            "A "
                + earlier.type
                + " and a "
                + param.type
                + " both have the key '"
                + param.key
                + "'. Give one of them another, as in "
                + param.type
                + "={!key=other}"
                + param.value);
      }
    }
    children = new ChildScope(rb);
  }

  /** Where a handler has several of Lapidary's components, the first one serves the request. */
  public static void prepare(ResponseBuilder rb, Plugin plugin) {
    List<FacetParam> params = FacetParam.all("child.facet.field", rb.req.getParams());
    if (params.isEmpty() || rb.req.getContext().containsKey(FacetRequest.class)) {
      return;
    }
    if (rb.isDistributed()) {
      throw Errors.badRequest("child.facet.field works on one core. Add distrib=false.");
    }
    rb.req.getContext().put(FacetRequest.class, new FacetRequest(rb, plugin, params));
    rb.setNeedDocSet(true);
  }

  public static void process(ResponseBuilder rb, Plugin plugin) throws IOException {
    FacetRequest request = (FacetRequest) rb.req.getContext().get(FacetRequest.class);
    if (request != null && request.plugin == plugin) {
      request.answer(rb);
    }
  }

  private void answer(ResponseBuilder rb) throws IOException {
    Report report = new Report(rb, plugin);
    try (Counting counting = new Counting(rb.req.getSearcher())) {
      Docs docs = children.countedChildren(counting);
      Blocks blocks = children.blocks(counting);
      for (Facet facet : facets) {
        Bucket root = counting.session.answer(facet.shape(), facet.sources(counting, docs, blocks));
        FacetCounts.add(rb.rsp, facet.section(), facet.param.key, facet.result(root));
        report.counted(facet.param.type, facet.param.key, counting.session.takeTrace());
      }
    }
  }
}
