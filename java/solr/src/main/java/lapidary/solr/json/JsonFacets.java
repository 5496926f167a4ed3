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
import lapidary.solr.host.ShardBrief;
import lapidary.solr.host.SolrInternals;
import lapidary.solr.host.Work;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.search.facet.FacetRequest;

/** Divides a request's top-level JSON facets between the engine and Solr, and joins the answers. */
public final class JsonFacets {
  private static final String TYPE = "json.facet";
  private static final String RESPONSE_KEY = "facets";

  private final ResponseBuilder rb;
  private final FacetRequest parsed;
  private final Report report;
  private final Map<String, Object> answers = new HashMap<>();
  private final Map<String, PassOn> passedOn = new LinkedHashMap<>();

  private JsonFacets(ResponseBuilder rb, FacetRequest parsed, Plugin plugin) {
    this.rb = rb;
    this.parsed = parsed;
    this.report = new Report(rb, plugin);
  }

  /**
   * @param parse has Solr parse the request's facets anew
   * @param solr has Solr answer whatever is left in its parsed request
   */
  public static void answer(ResponseBuilder rb, Plugin plugin, Work parse, Work solr)
      throws IOException {
    FacetRequest parsed = SolrInternals.jsonFacets(rb.req);
    if (parsed == null || rb.getResults() == null || rb.getResults().docSet == null) {
      solr.run();
      return;
    }
    plugin.audit.run(
        rb,
        RESPONSE_KEY,
        () -> new JsonFacets(rb, parsed, plugin).answer(solr),
        () -> {
          parse.run();
          solr.run();
        },
        () -> {
          SegmentAwareUniqueBlock.replaceIn(SolrInternals.jsonFacets(rb.req));
          solr.run();
        });
  }

  private void answer(Work solr) throws IOException {
    List<String> keys = new ArrayList<>(parsed.getFacetStats().keySet());
    keys.addAll(parsed.getSubFacets().keySet());
    for (String key : keys) {
      try {
        answers.put(key, PassOn.orSolr(rb.req, () -> count(key)));
      } catch (PassOn passOn) {
        passedOn.put(key, passOn);
      }
    }
    parsed.getFacetStats().keySet().removeAll(answers.keySet());
    parsed.getSubFacets().keySet().removeAll(answers.keySet());
    if (ShardBrief.isNativeWanted(rb.req.getParams())) {
      SegmentAwareUniqueBlock.replaceIn(parsed);
    }
    solr.run();
    passedOn.forEach((key, reason) -> report.passedOn(TYPE, key, reason));
    if (!answers.isEmpty()) {
      join(keys);
    }
  }

  /** Returns null where Solr shows nothing. */
  private Object count(String key) throws IOException {
    Object json = rb.req.getJSON() == null ? null : rb.req.getJSON().get("facet");
    PassOn.when(!(json instanceof Map), "facet.version=2");
    PassOn.when(key.equals("count"), "a facet named count");
    NamedList<Object> bucket = new SimpleOrderedMap<>();
    QueryNode root = new QueryNode(parsed, (Map<?, ?>) json, key, rb.req);
    try (Counting counting = Counting.on(rb.req.getSearcher())) {
      root.fill(bucket, Context.root(rb, counting), Refinement.of(rb.req.getParams()));
      report.counted(TYPE, key, counting.session.takeTrace());
    }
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
