package lapidary.solr.shards;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lapidary.lucene.engine.Merge;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.Question;
import lapidary.lucene.engine.StoppedException;
import lapidary.solr.domain.Domains;
import lapidary.solr.host.Faults;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import lapidary.solr.plan.Counting;
import lapidary.solr.plan.Facet;
import lapidary.solr.plan.FacetAttempt;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.ShardRequest;
import org.apache.solr.handler.component.ShardResponse;
import org.apache.solr.response.SolrQueryResponse;

/** The facets that are being merged natively: what each shard has been asked, and has replied. */
final class Merges {
  private static final int EXACT_PERCENTILE_VALUES = 1000;

  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final Map<Facet, Merge> merges = new LinkedHashMap<>();

  /** The requests that have not been answered yet, and the facets that each asks about. */
  private final Map<ShardRequest, List<Facet>> pending = new IdentityHashMap<>();

  /** The shard of each request that goes to only one. */
  private final Map<ShardRequest, Integer> addressees = new IdentityHashMap<>();

  private final Followups followups;

  /** The results, once {@link #nextRound} has no more requests. */
  final Map<Facet, Object> results = new LinkedHashMap<>();

  /** Why the facets that Solr has were given up, or null. */
  PassOn givenUp;

  Merges(ResponseBuilder rb, Plugin plugin, Followups followups, List<? extends Facet> facets) {
    this.followups = followups;
    this.rb = rb;
    this.plugin = plugin;
    facets.forEach(
        facet ->
            merges.put(facet, new Merge(facet.shape(), rb.shards.length, EXACT_PERCENTILE_VALUES)));
  }

  /** Nothing is known yet, so all shards have the same questions. */
  void askAll(ShardRequest request) throws IOException {
    nextQuestions()
        .forEach((facet, questions) -> ask(request, facet, questions.values().iterator().next()));
  }

  boolean isWaiting() {
    return !pending.isEmpty();
  }

  /** At most one request for each shard. With none, the results are ready. */
  Collection<ShardRequest> nextRound() throws IOException {
    Map<Integer, ShardRequest> requests = new TreeMap<>();
    nextQuestions()
        .forEach(
            (facet, questions) ->
                questions.forEach(
                    (shard, question) ->
                        ask(requests.computeIfAbsent(shard, this::requestTo), facet, question)));
    if (requests.isEmpty()) {
      forEachMerge((facet, merge) -> results.put(facet, facet.result(merge.result())));
    }
    return requests.values();
  }

  void take(ShardRequest request) {
    List<Facet> asked = pending.remove(request);
    if (asked == null) {
      return;
    }
    Integer addressee = addressees.remove(request);
    Set<Integer> waiting =
        IntStream.range(0, rb.shards.length)
            .filter(shard -> addressee == null || shard == addressee)
            .boxed()
            .collect(Collectors.toCollection(TreeSet::new));
    for (ShardResponse response : request.responses) {
      waiting.stream()
          .filter(shard -> Objects.equals(rb.shards[shard], response.getShard()))
          .findFirst()
          .filter(shard -> ShardTraffic.body(response) != null && take(asked, shard, response))
          .ifPresent(waiting::remove);
    }
    // Solr has marked the response as partial already, or is about to fail it.
    waiting.forEach(shard -> merges.values().forEach(merge -> merge.leaveOut(shard)));
  }

  /** Returns false for a shard that ran out of time before it had all its replies. */
  private boolean take(List<Facet> asked, int shard, ShardResponse response) {
    NamedList<Object> body = ShardTraffic.body(response);
    Protocol.parentsIn(body).ifPresent(Domains.of(rb)::noteParents);
    for (Facet facet : asked) {
      try {
        if (merges.containsKey(facet)) {
          merges.get(facet).add(shard, Protocol.replyIn(body, facet));
        }
      } catch (Protocol.NoReply none) {
        if (ShardTraffic.hasRunOut(body)) {
          return false;
        } else if (!facet.isSolrs()) {
          throw ShardTraffic.cannot(response, "answer " + facet.id, none.getMessage());
        }
        giveUp(new PassOn("the shard " + ShardTraffic.address(response) + " " + none.getMessage()));
      }
    }
    return true;
  }

  void report(Report report, Facet facet) {
    report.merged(facet.id, merges.get(facet));
  }

  /** Solr's protocol gathers all of its facets together, so none is worth merging further. */
  private void giveUp(PassOn reason) {
    givenUp = reason;
    merges.keySet().removeIf(Facet::isSolrs);
    results.keySet().removeIf(Facet::isSolrs);
  }

  private void ask(ShardRequest request, Facet facet, Question question) {
    Protocol.ask(request.params, facet.id, question);
    pending.computeIfAbsent(request, first -> new ArrayList<>()).add(facet);
  }

  private ShardRequest requestTo(int shard) {
    ShardRequest request = followups.next(rb.req.getParams());
    request.purpose |= ShardTraffic.PURPOSE_QUESTIONS;
    request.shards = new String[] {rb.shards[shard]};

    addressees.put(request, shard);
    return request;
  }

  private Map<Facet, Map<Integer, Question>> nextQuestions() throws IOException {
    Map<Facet, Map<Integer, Question>> questions = new LinkedHashMap<>();
    forEachMerge(
        (facet, merge) -> {
          try (Counting counting = Counting.on(rb.req.getSearcher())) {
            Faults.rehearse(rb.req, counting.session);
            requireHeap(facet, merge);
            return questions.put(facet, merge.nextQuestions(counting.session));
          }
        });
    questions.values().removeIf(Map::isEmpty);
    questions.keySet().retainAll(merges.keySet());
    return questions;
  }

  private static void requireHeap(Facet facet, Merge merge) {
    try {
      merge.requireHeap();
    } catch (OverBudgetException e) {
      throw facet.tooLarge(e);
    }
  }

  private void forEachMerge(BiFunction<Facet, Merge, Object> step) throws IOException {
    for (Facet facet : List.copyOf(merges.keySet())) {
      try {
        if (merges.containsKey(facet)) {
          FacetAttempt.run(rb.req, plugin, facet, () -> step.apply(facet, merges.get(facet)));
        }
      } catch (PassOn passOn) {
        giveUp(passOn);
      } catch (StoppedException e) {
        // Solr catches this on a shard, but not here.
        rb.rsp.getResponseHeader().remove(SolrQueryResponse.RESPONSE_HEADER_PARTIAL_RESULTS_KEY);
        rb.rsp.getResponseHeader().add(SolrQueryResponse.RESPONSE_HEADER_PARTIAL_RESULTS_KEY, true);
        merges.clear();
        results.clear();
      }
    }
  }
}
