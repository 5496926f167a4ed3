package lapidary.solr.host;

import java.util.concurrent.atomic.LongAdder;
import lapidary.lucene.engine.Engine;
import lapidary.lucene.engine.Shape;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.core.CloseHook;
import org.apache.solr.core.SolrCore;
import org.apache.solr.request.SolrQueryRequest;

/** What one registered component holds: its share of the engine, for as long as its core lives. */
public final class Plugin {
  final LongAdder facetsCounted = new LongAdder();
  final LongAdder facetsPassedOn = new LongAdder();
  private Engine engine;
  private int maxBuckets = 1_000_000;
  private int maxDepth = 64;

  /** Reads the component's settings from {@code solrconfig.xml}. */
  public void configure(NamedList<?> settings) {
    maxBuckets = setting(settings, "maxBuckets", maxBuckets, Integer.MAX_VALUE);
    maxDepth = setting(settings, "maxDepth", maxDepth, Shape.MAX_DEPTH - 1);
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
    return (Limits)
        request.getContext().computeIfAbsent(Limits.class, key -> new Limits(maxBuckets, maxDepth));
  }

  synchronized Engine engine() {
    return engine;
  }

  /** Fails, and so keeps the core from loading, if the engine cannot work here. */
  public synchronized void start(SolrCore core) {
    if (engine != null) {
      return;
    }
    SolrInternals.check();
    Engine acquired = Engine.acquire();
    engine = acquired;
    core.addCloseHook(
        new CloseHook() {
          @Override
          public void postClose(SolrCore closed) {
            acquired.close();
          }
        });
  }
}
