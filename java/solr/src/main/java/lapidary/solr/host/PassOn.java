package lapidary.solr.host;

import java.io.IOException;
import lapidary.lucene.engine.OverBudgetException;
import org.apache.solr.common.SolrException;
import org.apache.solr.request.SolrQueryRequest;

/** Says that a facet is left to Solr's own code, and why. */
public final class PassOn extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Work that may end in a {@link PassOn}. */
  public interface Attempt<T> {
    T run() throws IOException;
  }

  public PassOn(String reason) {
    super(reason, null, false, false);
  }

  public static void when(boolean condition, String reason) {
    if (condition) {
      throw new PassOn(reason);
    }
  }

  /** False if the request says {@code lapidary=false}. */
  public static boolean isNativeWanted(SolrQueryRequest request) {
    return request.getParams().getBool("lapidary", true);
  }

  /**
   * Runs native code for a facet that Solr can answer too. A request that it finds bad is passed on
   * as well, so that the user gets Solr's own verdict.
   */
  public static <T> T orSolr(SolrQueryRequest request, Attempt<T> attempt) throws IOException {
    when(!isNativeWanted(request), "lapidary=false");
    try {
      return attempt.run();
    } catch (LimitExceeded e) {
      throw e;
    } catch (OverBudgetException e) {
      try (Counting counting = Counting.on(request.getSearcher())) {
        counting.makeRoom();
      }
      Plugin.noteOverBudget(e);
      throw new PassOn(e.getMessage());
    } catch (SolrException e) {
      if (e.code() == SolrException.ErrorCode.SERVICE_UNAVAILABLE.code) {
        throw e;
      }
      throw new PassOn(e.getMessage());
    }
  }
}
