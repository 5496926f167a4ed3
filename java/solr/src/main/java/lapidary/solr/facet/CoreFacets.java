package lapidary.solr.facet;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Extent;
import lapidary.lucene.engine.IndexField;
import lapidary.lucene.engine.MalformedQuestionException;
import lapidary.lucene.engine.Question;
import lapidary.lucene.engine.Tally;
import lapidary.solr.domain.Domains;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Demands;
import lapidary.solr.host.Errors;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import lapidary.solr.host.Warnings;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.PivotFacetProcessor;
import org.apache.solr.handler.component.ResponseBuilder;

/** Counts a request's facets on this core, for its user or for a coordinator. */
public final class CoreFacets {
  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final Domains domains;

  /** Facets with one domain share its documents, for as long as the session lasts. */
  private final Map<List<Object>, Tally> tallies = new HashMap<>();

  public CoreFacets(ResponseBuilder rb, Plugin plugin) {
    this.rb = rb;
    this.plugin = plugin;
    this.domains = Domains.of(rb);
  }

  /** Adds the facet's result to the response. */
  public void answer(Facet facet) throws IOException {
    FacetParam param = facet.param;
    Report report = new Report(rb, plugin);
    List<Object> warnings = Warnings.of(rb.rsp);
    PassOn.Attempt<Object> count =
        () -> {
          try (Counting counting = Counting.on(rb.req.getSearcher())) {
            Demand demand = Demands.of(rb.req, facet.rival());
            Object result =
                facet.result(
                    counting.answer(facet.shape(), parentsOf(param), demand, plan(facet, demand)));
            report.counted(param.type, param.key, counting.session.takeTrace());
            return result;
          }
        };
    try {
      FacetCounts.add(rb.rsp, facet.section(), param.key, attempt(facet, count));
    } catch (PassOn passOn) {
      Warnings.set(rb.rsp, warnings);
      answerBySolr(facet);
      report.passedOn(param.type, param.key, passOn);
    }
  }

  /** Of the facets that Solr has, only pivots are taken from it on one core. */
  private void answerBySolr(Facet pivot) throws IOException {
    NamedList<List<NamedList<Object>>> results =
        new PivotFacetProcessor(rb.req, rb.getResults().docSet, rb.req.getParams(), rb)
            .process(new String[] {pivot.param.text});
    boolean couldBeEithers = pivot.rival() != Demand.Rival.NONE;
    for (int i = 0; i < results.size(); i++) {
      if (couldBeEithers) {
        pivot.charge(bucketsIn(results.getVal(i)), 0);
      }
      FacetCounts.add(rb.rsp, pivot.section(), results.getName(i), results.getVal(i));
    }
  }

  private static long bucketsIn(List<?> level) {
    return level == null
        ? 0
        : level.stream()
            .mapToLong(bucket -> 1 + bucketsIn((List<?>) ((NamedList<?>) bucket).get("pivot")))
            .sum();
  }

  /** Throws a {@link PassOn} only for a facet that Solr can answer. */
  public byte[] reply(Facet facet, Question question) throws IOException {
    Report report = new Report(rb, plugin);
    return attempt(
        facet,
        () -> {
          try (Counting counting = Counting.on(rb.req.getSearcher())) {
            // One shard that passed a question on would send all of them back to Solr's protocol.
            Counting.Plan plan = plan(facet, Demands.of(rb.req, Demand.Rival.NONE).forQuestions());
            byte[] reply;
            try {
              reply = counting.reply(facet.shape(), parentsOf(facet.param), plan, question);
            } catch (MalformedQuestionException e) {
              throw Errors.refusal(e.getMessage());
            }
            Extent extent = Extent.of(reply, facet.shape());
            facet.charge(extent.buckets(), extent.depth());
            report.counted(facet.param.type, facet.param.key, counting.session.takeTrace());
            return reply;
          }
        });
  }

  private <T> T attempt(Facet facet, PassOn.Attempt<T> work) throws IOException {
    return FacetAttempt.run(
        rb.req,
        plugin,
        facet,
        () -> {
          if (facet.isSolrs()) {
            facet.fields().forEach(field -> IndexHabits.checkField(field, rb.req.getSearcher()));
          }
          return work.run();
        });
  }

  private BitSetProducer parentsOf(FacetParam facet) {
    return facet.isChild() ? domains.parents() : null;
  }

  private Counting.Plan plan(Facet facet, Demand demand) {
    return part -> {
      Tally tally = tally(facet.param, part);
      List<IndexField> fields =
          demand.hasRival()
              ? facet.fields().map(field -> field.indexField(part)).collect(Collectors.toList())
              : List.of();
      Demand own = part.isWindow() ? demand.forQuestions() : demand;
      return facet.sources(part, tally, own.on(tally.docs).among(fields));
    };
  }

  private Tally tally(FacetParam facet, Counting counting) throws IOException {
    tallies.keySet().removeIf(key -> key.get(0) != counting.session);
    List<Object> domain = List.of(counting.session, facet.isChild(), facet.excludedTags);
    if (!tallies.containsKey(domain)) {
      tallies.put(
          domain,
          facet.isChild()
              ? Tally.ofBlocks(
                  domains.countedChildren(counting, facet.excludedTags),
                  counting.blocks(domains.parents()))
              : Tally.ofDocuments(
                  counting.docs(domains.hits(facet.excludedTags)), Counting.cachingOfHits(rb)));
    }
    return tallies.get(domain);
  }
}
