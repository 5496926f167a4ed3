package lapidary.solr.request;

import java.lang.reflect.Method;
import java.util.List;
import org.apache.lucene.index.ExitableDirectoryReader;
import org.apache.lucene.index.QueryTimeout;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.request.SolrQueryRequest;

/** Solr's limits on a query: {@code timeAllowed}, {@code cpuAllowed} and {@code memAllowed}. */
public final class QueryLimits {
  private static final List<String> OF_THE_THREAD = List.of("cpuAllowed", "memAllowed");

  /** What a coordinator of Solr 10 has spent of {@code timeAllowed}, in milliseconds. */
  private static final String TIME_USED = "_taUsed";

  /** Both are null before Solr 9.6, which has no limit but that on time. */
  private static final Method CURRENT = method("getCurrentLimits");

  private static final Method ARE_ENABLED = method("isLimitsEnabled");

  private QueryLimits() {}

  /** Negative for no limit. */
  public static long nanosLeft(SolrQueryRequest request) {
    SolrParams params = request.getParams();
    long allowed = params.getLong(CommonParams.TIME_ALLOWED, -1);
    if (allowed < 0) {
      return -1;
    }
    double used = request.getRequestTimer().getTime() + Math.max(0, params.getLong(TIME_USED, 0));
    return (long) Math.max(0, (allowed - used) * 1e6);
  }

  /**
   * Solr's own limits for this thread, where {@link #nanosLeft} does not cover them: those that go
   * by what the thread has spent, and those that a subquery inherits. Else null.
   */
  public static QueryTimeout others(SolrQueryRequest request) {
    SolrParams params = request.getParams();
    if (CURRENT == null
        || ARE_ENABLED == null
        || (nanosLeft(request) >= 0
            && OF_THE_THREAD.stream().allMatch(name -> params.get(name) == null))) {
      return null;
    }
    try {
      Object limits = CURRENT.invoke(null);
      return (Boolean) ARE_ENABLED.invoke(limits) ? (QueryTimeout) limits : null;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Solr did not tell the limits of the query.", e);
    }
  }

  public static boolean areSet(SolrQueryRequest request) {
    return nanosLeft(request) >= 0 || others(request) != null;
  }

  public static boolean areExceeded(SolrQueryRequest request) {
    QueryTimeout others = others(request);
    return nanosLeft(request) == 0 || (others != null && others.shouldExit());
  }

  /** Throws what Solr knows as a partial result. */
  public static void check(SolrQueryRequest request) {
    if (areExceeded(request)) {
      throw new ExitableDirectoryReader.ExitingReaderException(
          "The request has exceeded its limits while its facets were counted.");
    }
  }

  private static Method method(String name) {
    try {
      return Class.forName("org.apache.solr.search.QueryLimits").getMethod(name);
    } catch (ReflectiveOperationException notInThisSolr) {
      return null;
    }
  }
}
