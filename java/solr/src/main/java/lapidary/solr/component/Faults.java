package lapidary.solr.component;

import lapidary.lucene.engine.NativeFaultException;
import lapidary.lucene.engine.session.Session;
import lapidary.solr.request.Requests;
import org.apache.lucene.search.Query;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.request.SolrQueryRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Bugs of the plugin's that a request has run into. Each is logged, and counted in a metric. */
public final class Faults {
  private static final Logger log = LoggerFactory.getLogger(Faults.class);
  private static final boolean ALLOWS_INJECTION = Boolean.getBoolean("lapidary.allowFaults");

  private Faults() {}

  public static void note(Plugin plugin, SolrQueryRequest request, String where, Throwable fault) {
    plugin.faults.increment();
    write(request, where, fault);
  }

  /** A query belongs to no component, so its fault counts for the first that the request has. */
  public static void inQuery(SolrQueryRequest request, Query query, NativeFaultException fault) {
    if (request != null && mustSurface(request, fault)) {
      throw fault;
    }
    Plugin plugin = request == null ? null : Plugin.firstOf(request);
    if (plugin != null) {
      plugin.faults.increment();
    }
    write(request, "the query " + query, fault);
  }

  private static void write(SolrQueryRequest request, String where, Throwable fault) {
    log.error(
        "Lapidary has a fault in {}. Please report it with this trace. The request: {}",
        where.replaceAll("\\R", " "),
        request == null ? "none" : request.getParamString(),
        fault);
  }

  /**
   * Has native code panic if asked to: everywhere, or with {@code injectFault=shards} only there.
   */
  public static void inject(SolrQueryRequest request, Session session) {
    if (areInjected(request)) {
      session.injectPanic();
    }
  }

  public static boolean areInjected(SolrQueryRequest request) {
    SolrParams params = request.getParams();
    String fault = ALLOWS_INJECTION ? params.get("lapidary.injectFault", "") : "";
    return wantsPanic(request)
        || fault.equals("true")
        || (fault.equals("shards") && Requests.isShard(params));
  }

  /** {@code lapidary.injectPanic} shows a failed request, so nothing may answer in its place. */
  public static boolean mustSurface(SolrQueryRequest request, Throwable fault) {
    return fault instanceof NativeFaultException && wantsPanic(request);
  }

  private static boolean wantsPanic(SolrQueryRequest request) {
    return ALLOWS_INJECTION && request.getParams().getBool("lapidary.injectPanic", false);
  }
}
