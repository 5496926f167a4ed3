package lapidary.solr.shards;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lapidary.lucene.engine.MalformedQuestionException;
import lapidary.lucene.engine.Question;
import lapidary.solr.domain.Domains;
import lapidary.solr.domain.Operator;
import lapidary.solr.facet.CoreFacets;
import lapidary.solr.facet.Facet;
import lapidary.solr.facet.FacetParam;
import lapidary.solr.facet.FacetParsers;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Faults;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Requests;
import lapidary.solr.host.ShardBrief;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.handler.component.ResponseBuilder;

/**
 * Answers a coordinator's questions, within this core's own limits and its handler's invariants.
 */
public final class Shard {
  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final List<FacetParam> asked = new ArrayList<>();
  private final Map<Facet, Question> questions = new LinkedHashMap<>();
  private final Map<FacetParam, PassOn> declined = new LinkedHashMap<>();

  public Shard(ResponseBuilder rb, Plugin plugin, FacetParsers parsers, List<String> types) {
    this.rb = rb;
    this.plugin = plugin;
    for (String type : types) {
      Protocol.questions(type, rb.req.getParams())
          .forEach((param, question) -> read(param, question, parsers));
    }
    // A handler's defaults and invariants can bring these into any request of our coordinator.
    if (types.contains(FacetParams.FACET_PIVOT)
        && ShardBrief.version(rb.req.getParams()) == ShardBrief.VERSION) {
      parsers.wanted(FacetParams.FACET_PIVOT).stream()
          .filter(pivot -> !FacetParsers.isSolrs(pivot))
          .forEach(asked::add);
    }
  }

  private void read(FacetParam param, byte[] question, FacetParsers parsers) {
    if (param.isChild() && !Requests.values(rb.req.getParams(), param.type).contains(param.text)) {
      throw Protocol.malformed(param.type, "it has a question about a facet that it does not name");
    }
    asked.add(param);
    try {
      Operator operator = Operator.of(rb);
      List<String> fixed = operator.fixed(param.type);
      PassOn.when(
          operator.forbidsFacets() || !(fixed.isEmpty() || fixed.contains(param.text)),
          "an invariant of the shard's handler");
      Facet facet = parsers.parse(param);
      questions.put(facet, Question.decode(question, facet.shape()));
    } catch (PassOn passOn) {
      decline(param, passOn);
    } catch (MalformedQuestionException e) {
      throw Errors.refusal(e.getMessage());
    }
  }

  /** The first version has no way back to Solr's protocol. */
  private void decline(FacetParam param, PassOn reason) {
    if (reason.getCause() != null) {
      Faults.note(plugin, rb.req, param.type + " " + param.key, reason.getCause());
    }
    if (ShardBrief.version(rb.req.getParams()) == 1) {
      throw FacetParsers.unsupported(param, reason);
    }
    declined.put(param, reason);
  }

  /** All that Solr's own component must not count as well. */
  public List<FacetParam> asked() {
    return asked;
  }

  public Set<Facet> facets() {
    return questions.keySet();
  }

  /** Call in {@code prepare}, so that a response that is cut short has it too. */
  public void confirmChildFilters() {
    if (Boolean.TRUE.equals(ShardBrief.childFiltersApply(rb.req.getParams()))
        && Domains.of(rb).filtersChildren()) {
      Protocol.confirmChildFilters(rb.rsp);
    }
  }

  public void reply() throws IOException {
    CoreFacets core = new CoreFacets(rb, plugin);
    for (Map.Entry<Facet, Question> question : questions.entrySet()) {
      Facet facet = question.getKey();
      try {
        Protocol.addReply(rb, facet, core.reply(facet, question.getValue()));
      } catch (PassOn passOn) {
        decline(facet.param, passOn);
      }
    }
    declined.forEach((param, reason) -> Protocol.decline(rb.rsp, param, reason.getMessage()));
  }
}
