package lapidary.solr.facet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.Question;
import lapidary.lucene.engine.TooManyBucketsException;
import lapidary.solr.child.ChildScope;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Limits;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.schema.DateRangeField;
import org.apache.solr.schema.SchemaField;

/** The facets of one request that one of Lapidary's components answers itself. */
public final class RequestFacets {
  /** Solr's own processing of the other facets. */
  public interface SolrCode {
    void process() throws IOException;
  }

  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final FacetParsers parsers;
  private final List<Facet> facets = new ArrayList<>();

  /** Facets that Solr could answer, and must not see while it does its part. */
  private final List<FacetParam> taken = new ArrayList<>();

  /** Why each facet that was looked at and left to Solr was left. */
  private final Map<FacetParam, String> passedOn = new LinkedHashMap<>();

  /** On a shard, what the coordinator asks about each facet. */
  private final List<Question> questions = new ArrayList<>();

  /** Null where the request has no {@code child.*} parameters, or another component serves them. */
  private ChildScope children;

  private Coordinator coordinator;

  private RequestFacets(ResponseBuilder rb, Plugin plugin) {
    this.rb = rb;
    this.plugin = plugin;
    this.parsers = new FacetParsers(rb, plugin.limits(rb.req));
  }

  /**
   * Where a handler has several of Lapidary's components, the first one serves {@code child.*}.
   *
   * @param plainToo whether the component also serves the facets without {@code child.}
   */
  public static void prepare(ResponseBuilder rb, Plugin plugin, boolean plainToo)
      throws IOException {
    RequestFacets request = new RequestFacets(rb, plugin);
    rb.req.getContext().put(plugin, request);
    boolean childToo = rb.req.getContext().putIfAbsent(ChildScope.class, plugin) == null;
    SolrParams params = rb.req.getParams();
    for (String type : plainToo ? FacetParsers.PLAIN_TYPES : List.<String>of()) {
      request.add(type);
    }
    for (String type : childToo ? FacetParsers.CHILD_TYPES : List.<String>of()) {
      request.add(type);
    }
    if (childToo
        && (ChildScope.hasFilters(params)
            || FacetParsers.CHILD_TYPES.stream().anyMatch(type -> params.get(type) != null))) {
      request.children = new ChildScope(rb);
    }
    if (request.facets.stream()
        .anyMatch(
            facet ->
                !facet.param.isChild()
                    || request.children.needsCollectedHits(facet.param.excludedTags))) {
      rb.setNeedDocSet(true);
    }
    if (request.children != null) {
      request.children.beforeSearch();
    }
  }

  /** Refuses ranges of Solr's own that are too many, before Solr lists them. */
  public static void limitSolrsRanges(ResponseBuilder rb, Plugin plugin) {
    if (rb.req.getParams().getBool(FacetParams.FACET, false) && PassOn.isNativeWanted(rb.req)) {
      Limits limits = plugin.limits(rb.req);
      for (FacetParam range :
          new FacetParsers(rb, limits).sharedWithSolr(FacetParams.FACET_RANGE)) {
        SchemaField field = rb.req.getSchema().getFieldOrNull(range.value);
        NumberKind kind =
            field == null
                ? null
                : field.getType() instanceof DateRangeField
                    ? NumberKind.DATE
                    : NumberKind.of(field.getType());
        if (kind != null) {
          limits.spendBuckets(
              RangeCount.estimate(
                  kind,
                  SolrParams.wrapDefaults(range.local, range.global),
                  range.value,
                  limits.bucketsLeft()));
        }
      }
    }
  }

  public static RequestFacets of(ResponseBuilder rb, Plugin plugin) {
    return (RequestFacets) rb.req.getContext().get(plugin);
  }

  private void add(String type) throws IOException {
    SolrParams params = rb.req.getParams();
    if (params.getBool(ShardParams.IS_SHARD, false)) {
      for (Map.Entry<FacetParam, Question> asked : ShardProtocol.questions(type, params)) {
        facets.add(parsers.parse(asked.getKey()));
        taken.add(asked.getKey());
        questions.add(asked.getValue());
      }
    } else if (type.startsWith("child.") || (rb.doFacets && type.equals(TreeFacet.PARAMETER))) {
      for (FacetParam param : parsers.named(type)) {
        facets.add(parsers.parse(param));
      }
    } else if (rb.doFacets && (type.equals(FacetParams.FACET_PIVOT) || rb.isDistributed())) {
      for (FacetParam param : parsers.sharedWithSolr(type)) {
        if (type.equals(FacetParams.FACET_PIVOT) || FacetParsers.needsOurMerger(param)) {
          takeFromSolr(param);
        }
      }
    }
  }

  private void takeFromSolr(FacetParam param) throws IOException {
    try {
      facets.add(parsers.parse(param));
      taken.add(param);
    } catch (PassOn passOn) {
      passedOn.put(param, passOn.getMessage());
    }
  }

  public Coordinator coordinator() {
    if (coordinator == null) {
      coordinator = new Coordinator(rb, plugin, facets, taken, passedOn);
    }
    return coordinator;
  }

  public void process(SolrCode solr) throws IOException {
    if (children != null) {
      children.afterSearch();
    }
    SolrParams params = rb.req.getParams();
    rb.req.setParams(ShardProtocol.without(params, taken));
    try {
      solr.process();
    } finally {
      rb.req.setParams(params);
    }
    Report report = new Report(rb, plugin);
    passedOn.forEach((param, reason) -> report.passedOn(param.type, param.key, reason));
    if (facets.isEmpty()) {
      return;
    }
    try (Counting counting = Counting.on(rb.req.getSearcher())) {
      Domains domains = new Domains(rb, children);
      for (int index = 0; index < facets.size(); index++) {
        if (questions.isEmpty()) {
          answer(facets.get(index), counting, domains, report);
        } else {
          reply(facets.get(index), questions.get(index), counting, domains, report);
        }
      }
    } catch (TooManyBucketsException e) {
      throw plugin.limits(rb.req).tooManyBuckets();
    } catch (OverBudgetException e) {
      throw Errors.outOfMemory(e);
    }
    if (questions.isEmpty()) {
      FacetCounts.orderAsRequested(rb, taken);
    }
  }

  private void answer(Facet facet, Counting counting, Domains domains, Report report)
      throws IOException {
    FacetParam param = facet.param;
    PassOn.Attempt<Bucket> count =
        () ->
            counting.answer(
                facet.shape(),
                parentsOf(param),
                part -> facet.sources(part, domains.of(param, part)));
    try {
      Bucket root = FacetParsers.isSolrs(param) ? PassOn.orSolr(rb.req, count) : count.run();
      FacetCounts.add(rb.rsp, facet.section(), param.key, facet.result(root));
      report.counted(param.type, param.key, counting.session.takeTrace());
    } catch (PassOn passOn) {
      if (!FacetParsers.isSolrs(param)) {
        throw FacetParsers.unsupported(param, passOn);
      }
      SolrsPivot.answer(rb, param.text);
      report.passedOn(param.type, param.key, passOn.getMessage());
    }
  }

  private BitSetProducer parentsOf(FacetParam facet) {
    return facet.isChild() ? children.parents() : null;
  }

  private void reply(
      Facet facet, Question question, Counting counting, Domains domains, Report report)
      throws IOException {
    try {
      byte[] reply =
          counting.reply(
              facet.shape(),
              parentsOf(facet.param),
              part -> facet.sources(part, domains.of(facet.param, part)),
              question);
      ShardProtocol.addReply(rb.rsp, facet.param, reply);
    } catch (PassOn passOn) {
      throw FacetParsers.unsupported(facet.param, passOn);
    } catch (IllegalArgumentException malformed) {
      throw Errors.badRequest(malformed.getMessage());
    }
    report.counted(facet.param.type, facet.param.key, counting.session.takeTrace());
  }
}
