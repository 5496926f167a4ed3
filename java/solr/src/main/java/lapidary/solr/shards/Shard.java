package lapidary.solr.shards;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.MalformedQuestionException;
import lapidary.lucene.engine.Question;
import lapidary.solr.domain.Domains;
import lapidary.solr.host.Errors;
import lapidary.solr.host.FacetId;
import lapidary.solr.host.Faults;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Requests;
import lapidary.solr.host.ShardBrief;
import lapidary.solr.plan.CorePlan;
import lapidary.solr.plan.Facet;
import org.apache.solr.common.SolrException;
import org.apache.solr.handler.component.ResponseBuilder;

/**
 * Answers a coordinator's questions about one component's facets, within this core's own limits.
 */
public final class Shard {
  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final List<FacetId> asked = new ArrayList<>();
  private final Map<Facet, Question> questions = new LinkedHashMap<>();
  private final Map<FacetId, PassOn> declined = new LinkedHashMap<>();

  /** A request that is not a shard's has no questions. */
  public Shard(ResponseBuilder rb, Plugin plugin, Syntax syntax) {
    this.rb = rb;
    this.plugin = plugin;
    for (String type : Requests.isShard(rb.req.getParams()) ? syntax.types() : List.<String>of()) {
      Protocol.questions(type, rb.req.getParams())
          .forEach((text, question) -> read(syntax.identify(type, text), question, syntax));
    }
  }

  private void read(FacetId id, byte[] question, Syntax syntax) {
    asked.add(id);
    try {
      Facet facet = syntax.parseAsked(id);
      questions.put(facet, Question.decode(question, facet.shape()));
    } catch (PassOn passOn) {
      decline(id, passOn);
    } catch (MalformedQuestionException e) {
      throw Errors.refusal(e.getMessage());
    }
  }

  /** The error for a question about a facet that the request should name, and does not. */
  public static SolrException unnamed(String type) {
    return Protocol.malformed(type, "it has a question about a facet that it does not name");
  }

  /** The first version has no way back to Solr's protocol. */
  private void decline(FacetId id, PassOn reason) {
    if (reason.getCause() != null) {
      Faults.note(plugin, rb.req, id.type + " " + id.key, reason.getCause());
    }
    if (ShardBrief.version(rb.req.getParams()) == 1) {
      throw Errors.unsupported(id, reason);
    }
    declined.put(id, reason);
  }

  /** All that Solr's own protocol must not carry as well. */
  public List<FacetId> asked() {
    return asked;
  }

  /** Call in {@code prepare}, so that a response that is cut short has it too. */
  public void confirmChildFilters() {
    if (Boolean.TRUE.equals(ShardBrief.childFiltersApply(rb.req.getParams()))
        && Domains.of(rb).filtersChildren()) {
      Protocol.confirmChildFilters(rb.rsp);
    }
  }

  public void addTo(CorePlan plan) {
    questions.forEach(plan::add);
  }

  /** Call once the plan has run. */
  public void reply(CorePlan plan) throws IOException {
    for (Facet facet : questions.keySet()) {
      try {
        Protocol.addReply(rb, facet, plan.reply(facet.id));
      } catch (PassOn passOn) {
        decline(facet.id, passOn);
      }
    }
    Boolean hasParents = Domains.of(rb).hitsHaveParent();
    if (hasParents != null && asked.stream().anyMatch(id -> id.type.startsWith("child."))) {
      Protocol.tellOfParents(rb.rsp, hasParents);
    }
    declined.forEach((id, reason) -> Protocol.decline(rb.rsp, id, reason.getMessage()));
  }
}
