package lapidary.solr.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lapidary.solr.host.Counting;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import lapidary.solr.host.SolrInternals;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.facet.FacetRequest;

/** Divides a request's top-level JSON facets between the engine and Solr, and joins the answers. */
public final class JsonFacets {
  private static final String TYPE = "json.facet";
  private static final String RESPONSE_KEY = "facets";

  /** Solr's own processing of whatever is left in its parsed request. */
  public interface SolrCode {
    void process() throws IOException;
  }

  private final ResponseBuilder rb;
  private final FacetRequest parsed;
  private final Report report;
  private final Map<String, Object> answers = new HashMap<>();
  private final Map<String, String> passedOn = new LinkedHashMap<>();

  private JsonFacets(ResponseBuilder rb, FacetRequest parsed, Plugin plugin) {
    this.rb = rb;
    this.parsed = parsed;
    this.report = new Report(rb, plugin);
  }

  public static void answer(ResponseBuilder rb, Plugin plugin, SolrCode solr) throws IOException {
    FacetRequest parsed = SolrInternals.jsonFacets(rb.req);
    if (parsed == null || rb.getResults() == null || rb.getResults().docSet == null) {
      solr.process();
    } else {
      new JsonFacets(rb, parsed, plugin).answer(solr);
    }
  }

  private void answer(SolrCode solr) throws IOException {
    List<String> keys = new ArrayList<>(parsed.getFacetStats().keySet());
    keys.addAll(parsed.getSubFacets().keySet());
    Refinement refinement = Refinement.of(rb.req.getParams());
    try (Counting counting = Counting.on(rb.req.getSearcher())) {
      for (String key : keys) {
        try {
          answers.put(key, PassOn.orSolr(rb.req, () -> count(counting, key, refinement)));
          report.counted(TYPE, key, counting.session.takeTrace());
        } catch (PassOn passOn) {
          passedOn.put(key, passOn.getMessage());
        }
      }
    }
    parsed.getFacetStats().keySet().removeAll(answers.keySet());
    parsed.getSubFacets().keySet().removeAll(answers.keySet());
    if (PassOn.isNativeWanted(rb.req)) {
      SegmentAwareUniqueBlock.replaceIn(parsed);
    }
    solr.process();
    passedOn.forEach((key, reason) -> report.passedOn(TYPE, key, reason));
    if (!answers.isEmpty()) {
      join(keys);
    }
  }

  /** Returns null where Solr shows nothing. */
  private Object count(Counting counting, String key, Refinement refinement) throws IOException {
    Object json = rb.req.getJSON() == null ? null : rb.req.getJSON().get("facet");
    PassOn.when(!(json instanceof Map), "facet.version=2");
    PassOn.when(key.equals("count"), "a facet named count");
    Context root = Context.root(rb, counting);
    NamedList<Object> bucket = new SimpleOrderedMap<>();
    new QueryNode(parsed, (Map<?, ?>) json, key, rb.req).fill(bucket, root, refinement);
    return bucket.get(key);
  }

  /** Puts both sides' answers in the order of the request, after the count. */
  private void join(List<String> keys) {
    NamedList<Object> response = rb.rsp.getValues();
    int index = response.indexOf(RESPONSE_KEY, 0);
    NamedList<?> solrs = (NamedList<?>) response.getVal(index);
    NamedList<Object> joined = new SimpleOrderedMap<>();
    int next = 0;
    if (solrs.size() > 0 && solrs.getName(0).equals("count")) {
      joined.add("count", solrs.getVal(next++));
    }
    for (String key : keys) {
      if (answers.get(key) != null) {
        joined.add(key, answers.get(key));
      } else if (next < solrs.size() && solrs.getName(next).equals(key)) {
        joined.add(key, solrs.getVal(next++));
      }
    }
    response.setVal(index, joined);
  }
}
