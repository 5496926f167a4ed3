package lapidary.solr.plan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import lapidary.lucene.engine.BusyException;
import lapidary.lucene.engine.MalformedQuestionException;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.plan.Outcome;
import lapidary.lucene.engine.plan.Plan;
import lapidary.lucene.engine.plan.Question;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.session.Session;
import lapidary.lucene.engine.values.Demand;
import lapidary.lucene.engine.values.WindowReader;
import lapidary.lucene.engine.values.Windows;
import lapidary.solr.component.Faults;
import lapidary.solr.component.Plugin;
import lapidary.solr.component.Report;
import lapidary.solr.request.Errors;
import lapidary.solr.request.FacetId;
import lapidary.solr.request.Limits;
import lapidary.solr.request.QueryLimits;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.request.Warnings;
import lapidary.solr.schema.IndexCompatibility;
import lapidary.solr.search.Counting;
import lapidary.solr.search.Demands;
import lapidary.solr.search.ResultKey;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.IOUtils;
import org.apache.solr.common.SolrException;
import org.apache.solr.handler.component.ResponseBuilder;

/**
 * Counts a component's facets on this core, in one native call. A facet's failure is kept until its
 * result is asked for, so that errors and warnings come in Solr's order.
 */
public final class CorePlan {
  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final Map<FacetId, Entry> entries = new HashMap<>();
  private final List<Entry> pending = new ArrayList<>();

  /** What Solr has taken for the facets that it was asked about one by one. */
  private long fallbackNanos;

  /** One facet on its way. It ends with a failure or an outcome. */
  private static final class Entry {
    Facet facet;
    Question question;

    /** Null unless its reply may be cached. */
    ResultKey key;

    /** Null unless its reply is in the cache. */
    ResultCache.Entry kept;

    boolean isCached;
    Demand demand;
    int place;
    Exception failure;
    OverBudgetException shortage;
    Outcome outcome;

    long nanos;
  }

  /** Solr's own way to a facet's result. */
  public interface SolrsAnswer {
    /** The reason is null for a facet that was never added. */
    Object answer(SolrFallback reason) throws IOException;
  }

  public CorePlan(ResponseBuilder rb, Plugin plugin) {
    this.rb = rb;
    this.plugin = plugin;
  }

  /** Adds a facet that Solr has too. Solr will answer it if the parser fails. */
  public void offer(FacetId id, IOSupplier<? extends Facet> parser) {
    try {
      if (!entries.containsKey(id)) {
        add(FacetAttempt.orSolr(rb.req, parser));
      }
    } catch (SolrFallback reason) {
      fallBack(id, reason);
    }
  }

  public void fallBack(FacetId id, SolrFallback reason) {
    entries.computeIfAbsent(id, first -> new Entry()).failure = reason;
  }

  public void add(Facet facet) {
    add(facet, facet.question());
  }

  public void add(Facet facet, Question question) {
    Entry entry = new Entry();
    entry.facet = facet;
    entry.question = question;
    // One shard that declined a question would send all of them back to Solr's protocol.
    entry.demand =
        question.isMergers()
            ? Demands.of(rb.req, Demand.Fallback.NONE)
            : Demands.of(rb.req, facet.fallback());
    entries.put(facet.id, entry);
    pending.add(entry);
  }

  /** Counts all that was added since the last run. */
  public void run() {
    if (pending.isEmpty()) {
      return;
    }
    try (Counting counting = Counting.on(rb.req.getSearcher())) {
      ResultCache cache = new ResultCache(rb, counting);
      takeCached(cache);
      if (!pending.isEmpty()) {
        Plan plan = new Plan();
        addTo(plan, counting);
        take(plan, counting);
      }
      for (Entry entry : pending) {
        if (entry.key != null
            && entry.failure == null
            && entry.outcome != null
            && entry.facet.mayBeCached()) {
          entry.kept = cache.keep(entry.key, entry.outcome);
        }
      }
      pending.clear();
    }
  }

  private void takeCached(ResultCache cache) {
    List<ResultKey> keys = new ArrayList<>();
    for (Entry entry : pending) {
      step(entry, () -> entry.key = cache.keyOf(entry.facet, entry.question));
      if (entry.key != null) {
        keys.add(entry.key);
        entry.kept = cache.find(entry.key);
        entry.isCached = entry.kept != null;
      }
      if (entry.isCached) {
        entry.outcome = entry.kept.reply.apply(entry.question);
        entry.facet.noteCached();
      }
    }
    pending.removeIf(
        entry ->
            entry.isCached || entry.failure != null || (entry.key == null && Replay.isOne(rb)));
    if (!keys.isEmpty() && pending.stream().allMatch(entry -> entry.key == null)) {
      Replay.noteRepeat(rb, plugin, keys);
    }
  }

  private void addTo(Plan plan, Counting counting) {
    if (pending.stream().allMatch(entry -> entry.demand.hasFallback())
        && !counting.session.tryTurn()) {
      pending.forEach(
          entry -> entry.failure = new SolrFallback("others are waiting for native memory"));
      return;
    }
    try {
      counting.takeTurn();
    } catch (BusyException e) {
      pending.forEach(entry -> entry.shortage = e);
      return;
    }
    for (Entry entry : pending) {
      entry.place = plan.size();
      step(
          entry,
          () ->
              plan.add(
                  entry.question, load(entry, counting, entry.demand), entry.demand.hasFallback()));
    }
  }

  private void take(Plan plan, Counting counting) {
    List<Entry> loaded = new ArrayList<>(pending);
    loaded.removeIf(entry -> entry.failure != null || entry.shortage != null);
    count(plan, counting, loaded);

    pending.stream()
        .filter(entry -> entry.shortage != null)
        .forEach(entry -> handleShortage(entry, counting));
    // Others should not have to wait for Solr's code.
    if (counting.session.hasTurn()
        && entries.values().stream().anyMatch(entry -> entry.failure != null)) {
      counting.makeRoom();
    }
  }

  private Sources load(Entry entry, Counting counting, Demand demand) throws IOException {
    Faults.inject(rb.req, counting.session);
    if (entry.facet.isSolrs()) {
      entry
          .facet
          .fields()
          .forEach(field -> IndexCompatibility.checkField(field, counting.searcher));
    }
    return entry.facet.sources(
        counting, demand.hasFallback() ? demand.among(entry.facet.indexFields(counting)) : demand);
  }

  private void count(Plan plan, Counting counting, List<Entry> loaded) {
    try {
      List<Outcome> outcomes = loaded.isEmpty() ? List.of() : plan.run(counting.session);
      for (Entry entry : loaded) {
        entry.outcome = outcomes.get(entry.place);
        entry.nanos += entry.outcome.nanos;
        if (entry.outcome.isOverBudget()) {
          step(entry, entry.outcome::reply);
        }
      }
    } catch (RuntimeException e) {
      for (Entry entry : loaded) {
        step(
            entry,
            () -> {
              throw blame(entry.question, e);
            });
      }
    }
  }

  /**
   * A facet that ran out of memory falls back to Solr. One that cannot is retried with the whole
   * budget, and if that is too small as well, it is counted in windows.
   */
  private void handleShortage(Entry entry, Counting counting) {
    counting.makeRoom();
    entry.outcome = null;
    if (!entry.demand.hasFallback() && entry.shortage.mayPass()) {
      step(
          entry,
          () ->
              entry.outcome =
                  counting.retryingAlone(
                      own -> countAlone(entry, own, entry.question, entry.demand)));
    }
    if (entry.outcome != null || entry.failure != null) {
      return;
    }
    entry.demand.explanations.clear();
    settle(
        entry,
        () -> {
          try {
            return entry.outcome = countInWindows(entry, counting);
          } catch (OverBudgetException e) {
            // Solr would estimate the percentiles, or merge the shards less exactly.
            boolean dependsOnLoad = entry.question.isMergers() && e instanceof BusyException;
            throw entry.facet.hasPercentiles() || dependsOnLoad ? Errors.outOfMemory(e) : e;
          }
        });
  }

  private Outcome countInWindows(Entry entry, Counting whole) throws IOException {
    Facet facet = entry.facet;
    if (entry.demand.hasFallback()
        || !facet.isAdditive()
        || entry.shortage instanceof BusyException
        || whole.searcher.maxDoc() == 0) {
      throw entry.shortage;
    }
    Plugin.noteOverBudget(entry.shortage);
    Windows.Host host =
        new Windows.Host() {
          @Override
          public <T> T call(Function<Session, T> step) throws IOException {
            return whole.retryingAlone(own -> step.apply(own.session));
          }

          @Override
          public Outcome count(WindowReader window, Question question, Demand demand)
              throws IOException {
            return whole.retryingAlone(
                all -> {
                  try (Counting part = all.within(window)) {
                    return countAlone(entry, part, question, demand);
                  }
                });
          }
        };
    try {
      return new Windows(
              whole.session, facet.indexFields(whole), facet.parents(), entry.demand, host)
          .answer(entry.question);
    } catch (OverBudgetException e) {
      throw entry.question.isMergers() ? e : facet.tooLarge(e);
    } catch (IllegalArgumentException e) {
      throw blame(entry.question, e);
    }
  }

  private Outcome countAlone(Entry entry, Counting counting, Question question, Demand demand)
      throws IOException {
    Plan alone = new Plan().add(question, load(entry, counting, demand));
    return alone.run(counting.session).get(0).requireRoom();
  }

  /** Memory that is short is not yet a failure, since the other facets hold some of it. */
  private void step(Entry entry, IOSupplier<?> work) {
    settle(
        entry,
        () -> {
          try {
            return work.get();
          } catch (OverBudgetException e) {
            entry.shortage = e;
            return null;
          }
        });
  }

  private void settle(Entry entry, IOSupplier<?> work) {
    long start = System.nanoTime();
    try {
      FacetAttempt.run(rb.req, plugin, entry.facet, work);
    } catch (IOException | RuntimeException e) {
      entry.failure = e;
    }
    entry.nanos += System.nanoTime() - start;
  }

  /** What the engine finds invalid in a question has come over the network. */
  private static RuntimeException blame(Question question, RuntimeException failure) {
    return question.isMergers() && failure instanceof IllegalArgumentException
        ? Errors.rejected(new MalformedQuestionException(failure.getMessage()).getMessage())
        : failure;
  }

  /** A facet's result, or else Solr's, as also for a facet that was never added. */
  public Object answer(FacetId id, SolrsAnswer solr) throws IOException {
    Report report = new Report(rb, plugin);
    try {
      return entries.containsKey(id) ? result(id) : solr.answer(null);
    } catch (SolrFallback reason) {
      Object result = solr.answer(reason);
      synchronized (this) {
        fallbackNanos += report.fellBack(Map.of(id, reason), 0);
      }
      return result;
    }
  }

  public synchronized long fallbackNanos() {
    return fallbackNanos;
  }

  /**
   * Throws a {@link SolrFallback} only for a facet that Solr can answer. With {@code
   * facet.threads}, several threads take turns here at the response.
   */
  public synchronized Object result(FacetId id) throws IOException {
    int warnings = Warnings.count(rb.rsp);
    try {
      return finish(id, entry -> entry.facet.result(entry.outcome.root()));
    } catch (SolrFallback reason) {
      Warnings.keep(rb.rsp, warnings);
      // Solr's code must not take up work that has used up the query's limits.
      if (entries.get(id).facet != null) {
        QueryLimits.check(rb.req);
      }
      throw reason;
    }
  }

  /** The answer to a merger's question. Throws a {@link SolrFallback} like {@link #result}. */
  public byte[] reply(FacetId id) throws IOException {
    return finish(
        id,
        entry -> {
          byte[] reply;
          try {
            reply = entry.outcome.reply();
          } catch (IllegalArgumentException e) {
            throw blame(entry.question, e);
          }
          // The reply to a proof has a limit of its own, and none of it may be shown.
          if (entry.question.mostReplyBytes < 0) {
            entry.facet.charge(entry.outcome.buckets, entry.outcome.depth);
          }
          return reply;
        });
  }

  /**
   * Equal only for replies to the same question about the same documents. Null where that is not
   * known.
   */
  public Long replyId(FacetId id) {
    ResultCache.Entry kept = entries.get(id).kept;
    return kept == null ? null : kept.id;
  }

  /** Like {@link #reply}, but null where that is past one of the request's limits on its size. */
  public byte[] replyWithinLimits(FacetId id) throws IOException {
    try {
      return reply(id);
    } catch (SolrException e) {
      if (Limits.isExcess(e)) {
        return null;
      }
      throw e;
    }
  }

  private <T> T finish(FacetId id, Function<Entry, T> read) throws IOException {
    Report report = new Report(rb, plugin);
    Entry entry = entries.get(id);
    if (entry.failure != null) {
      throw IOUtils.rethrowAlways(entry.failure);
    }
    T result = FacetAttempt.run(rb.req, plugin, entry.facet, () -> read.apply(entry));
    report.counted(id, entry.outcome, entry.demand.explanations, entry.nanos, entry.isCached);
    return result;
  }
}
