package lapidary.solr.host;

import java.util.ArrayList;
import java.util.List;
import lapidary.lucene.engine.Merge;
import lapidary.lucene.engine.Trace;
import lapidary.lucene.engine.Usage;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;

/** Tells, under {@code debug.lapidary}, how each facet of a request was counted. */
public final class Report {
  private final ResponseBuilder rb;
  private final Plugin plugin;
  private long started = System.nanoTime();

  /** Starts the clock of the first facet. */
  public Report(ResponseBuilder rb, Plugin plugin) {
    this.rb = rb;
    this.plugin = plugin;
  }

  /** Ends the clock of one facet, and starts that of the next. */
  public void counted(String type, String key, Trace trace) {
    plugin.facetsCounted.increment();
    plugin.audit.noteCounted(rb.req);
    if (rb.isDebug()) {
      NamedList<Object> facet = new SimpleOrderedMap<>();
      facet.add("key", key);
      facet.add("type", type);
      facet.add("native", true);
      facet.add("kernel", trace.kernels.isEmpty() ? "none" : String.join("+", trace.kernels));
      facet.add("cacheHits", trace.cacheHits);
      List<String> values = new ArrayList<>();
      trace.choices.forEach((field, choice) -> values.add(field + " " + choice.get()));
      facet.add("values", values);
      add(facet);
    }
  }

  /** For a facet that was merged from shards. */
  public void merged(String type, String key, Merge merge) {
    if (rb.isDebug()) {
      NamedList<Object> facet = new SimpleOrderedMap<>();
      facet.add("key", key);
      facet.add("type", type);
      facet.add("native", true);
      facet.add("kernel", "merge");
      facet.add("rounds", merge.rounds());
      facet.add("replyBytes", merge.replyBytes());
      started = System.nanoTime() - merge.nanos();
      add(facet);
    }
  }

  /** Call once Solr has answered: where it fails too, a failure was the request's and not ours. */
  public void passedOn(String type, String key, PassOn reason) {
    plugin.facetsPassedOn.increment();
    if (reason.getCause() != null) {
      Faults.note(plugin, rb.req, type + " " + key, reason.getCause());
    }
    if (rb.isDebug()) {
      NamedList<Object> facet = new SimpleOrderedMap<>();
      facet.add("key", key);
      facet.add("type", type);
      facet.add("native", false);
      facet.add("reason", reason.getMessage());
      add(facet);
    }
  }

  private void add(NamedList<Object> facet) {
    long now = System.nanoTime();
    facet.add("timeMs", (now - started) / 1000 / 1000.0);
    started = now;
    Section section =
        (Section) rb.req.getContext().computeIfAbsent(Section.class, key -> new Section(rb));
    section.facets.add(facet);
    Usage usage = plugin.engine().usage();
    section.memory.clear();
    section.memory.add("bytes", usage.bytes);
    section.memory.add("spareBytes", usage.spareBytes);
    section.memory.add("countCacheBytes", usage.countCacheBytes);
    section.memory.add("budgetBytes", usage.budgetBytes);
  }

  /** The one section that all components of a request write to. */
  private static final class Section {
    final List<Object> facets = new ArrayList<>();
    final NamedList<Object> memory = new SimpleOrderedMap<>();

    Section(ResponseBuilder rb) {
      NamedList<Object> section = new SimpleOrderedMap<>();
      section.add("facets", facets);
      section.add("memory", memory);
      rb.addDebugInfo("lapidary", section);
    }
  }
}
