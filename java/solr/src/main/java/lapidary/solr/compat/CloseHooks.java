package lapidary.solr.compat;

import java.io.Closeable;
import java.lang.reflect.Method;
import java.util.Arrays;
import org.apache.solr.request.SolrRequestInfo;

/**
 * Calls {@code addCloseHook}, which takes a {@code Closeable} in Solr 9.7 and an {@code
 * AutoCloseable} in 9.10. A compiled call would link to only one of them.
 */
public final class CloseHooks {
  private static final Method ADD =
      Arrays.stream(SolrRequestInfo.class.getMethods())
          .filter(method -> method.getName().equals("addCloseHook"))
          .findAny()
          .orElseThrow();

  private CloseHooks() {}

  public static void add(SolrRequestInfo request, Closeable hook) {
    try {
      ADD.invoke(request, hook);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Solr refused a hook for the end of the request.", e);
    }
  }
}
