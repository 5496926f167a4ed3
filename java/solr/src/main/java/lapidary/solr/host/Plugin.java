package lapidary.solr.host;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import lapidary.lucene.engine.Engine;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.Shape;
import lapidary.lucene.engine.Usage;
import org.apache.solr.common.MapWriter;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.core.CloseHook;
import org.apache.solr.core.SolrCore;
import org.apache.solr.core.SolrInfoBean;
import org.apache.solr.metrics.MetricsMap;
import org.apache.solr.metrics.SolrMetricsContext;
import org.apache.solr.request.SolrQueryRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What one registered component holds: its share of the engine, for as long as its core lives. */
public final class Plugin {
  private static final Logger log = LoggerFactory.getLogger(Plugin.class);

  private static final AtomicBoolean ARE_FILES_SECURED = new AtomicBoolean();

  final LongAdder facetsCounted = new LongAdder();
  final LongAdder facetsPassedOn = new LongAdder();
  final LongAdder faults = new LongAdder();

  public final Audit audit = new Audit();
  private Engine engine;
  private boolean isStopped;
  private int maxBuckets = 1_000_000;
  private int maxDepth = 64;

  /** Reads the component's settings from {@code solrconfig.xml}. */
  public void configure(NamedList<?> settings) {
    maxBuckets = setting(settings, "maxBuckets", maxBuckets, Integer.MAX_VALUE);
    maxDepth = setting(settings, "maxDepth", maxDepth, Shape.MAX_DEPTH - 1);
    audit.configure(settings == null ? null : settings.get("audit"));
  }

  private static int setting(NamedList<?> settings, String name, int fallback, int most) {
    Object given = settings == null ? null : settings.get(name);
    if (given == null) {
      return fallback;
    }
    String text = given.toString().trim();
    long value = text.matches("[0-9]{1,18}") ? Long.parseLong(text) : 0;
    if (value < 1 || value > most) {
      throw new SolrException(
          ErrorCode.SERVER_ERROR,
          "The setting "
              + name
              + " is '"
              + text
              + "'. Set it to a whole number from 1 to "
              + most
              + ".");
    }
    return (int) value;
  }

  /** What is left of the limits for this request, which all its facets share. */
  public Limits limits(SolrQueryRequest request) {
    Object spent = request.getContext().computeIfAbsent(Limits.class, key -> new Limits.Spent());
    return new Limits(maxBuckets, maxDepth, (Limits.Spent) spent);
  }

  /** Call in {@code prepare}. */
  public void join(SolrQueryRequest request) {
    request.getContext().putIfAbsent(Plugin.class, this);
  }

  /** That of the request's first component of ours, or null. */
  static Plugin firstOf(SolrQueryRequest request) {
    return (Plugin) request.getContext().get(Plugin.class);
  }

  synchronized Engine engine() {
    return engine;
  }

  /** Fails, and so keeps the core from loading, if the engine cannot work here. */
  public synchronized void start(SolrCore core) {
    if (engine != null) {
      return;
    }
    SolrInternals.warnOfUnreadable();
    Engine acquired = Engine.acquire();
    engine = acquired;
    acquired.onFirstShortage(Plugin::warnOfShortage);
    secureFiles(acquired);
    core.addCloseHook(
        new CloseHook() {
          @Override
          public void postClose(SolrCore closed) {
            synchronized (Plugin.this) {
              acquired.close();
              isStopped = true;
            }
            if (acquired.bytesLeft() >= 0) {
              log.info("Lapidary has stopped, with {} native bytes left", acquired.bytesLeft());
            }
          }
        });
  }

  /** Checks that the engine can work here, for a plugin that is not told of its core. */
  public static void probe() {
    SolrInternals.warnOfUnreadable();
    try (Engine probed = Engine.acquire()) {
      secureFiles(probed);
    }
  }

  /** Makes the node independent of the installed files, or says that it is not. */
  private static void secureFiles(Engine running) {
    if (ARE_FILES_SECURED.compareAndSet(false, true)) {
      OwnClasses.load();
      if (running.whyLibraryIsInPlace() != null) {
        log.warn(
            "Lapidary runs on the installed library itself, so stop the node before overwriting"
                + " that file. No private copy could be used. {}",
            running.whyLibraryIsInPlace());
      }
    }
  }

  /** The engine's figures, which are the node's, and the component's own counts of facets. */
  public void registerMetrics(SolrMetricsContext context, String scope) {
    context.gauge(
        new MetricsMap(this::writeMetrics),
        true,
        "lapidary",
        SolrInfoBean.Category.QUERY.toString(),
        scope);
  }

  private synchronized void writeMetrics(MapWriter.EntryWriter metrics) throws IOException {
    if (engine != null && !isStopped) {
      Usage usage = engine.usage();
      metrics.put("bytes", usage.bytes).put("budgetBytes", usage.budgetBytes);
      metrics.put("spareBytes", usage.spareBytes).put("countCacheBytes", usage.countCacheBytes);
      metrics.put("columns", usage.columns).put("columnLoads", usage.columnLoads);
      metrics
          .put("columnLoadMs", usage.columnLoadNanos / 1e6)
          .put("directReads", usage.directReads);
      metrics.put("evictions", usage.evictions).put("overBudget", usage.overBudget);
      metrics
          .put("countCacheHits", usage.countCacheHits)
          .put("countCacheMisses", usage.countCacheMisses);
      metrics.put("facetsNative", facetsCounted.sum()).put("facetsPassedOn", facetsPassedOn.sum());
      metrics.put("faults", faults.sum());
      audit.writeMetrics(metrics);
    }
  }

  public static void noteOverBudget(OverBudgetException cause) {
    try (Engine running = Engine.acquire()) {
      running.noteOverBudget(cause.getMessage());
    }
  }

  private static void warnOfShortage(String cause) {
    log.warn(
        "Lapidary is short of memory, and answers more slowly: {}. The metric overBudget counts"
            + " further cases.",
        cause);
  }
}
