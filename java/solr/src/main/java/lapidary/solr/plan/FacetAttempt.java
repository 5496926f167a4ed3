package lapidary.solr.plan;

import java.io.IOException;
import lapidary.lucene.engine.NativeFaultException;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.TooManyBucketsException;
import lapidary.lucene.engine.TooManyBytesException;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Faults;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import org.apache.solr.request.SolrQueryRequest;

/** Decides what becomes of a facet whose native work fails. */
public final class FacetAttempt {
  private FacetAttempt() {}

  /**
   * Throws a {@link PassOn} for a facet that Solr can answer, and the user's error for any other.
   */
  public static <T> T run(
      SolrQueryRequest request, Plugin plugin, Facet facet, PassOn.Attempt<T> work)
      throws IOException {
    try {
      return facet.isSolrs() ? PassOn.orSolr(request, work) : work.run();
    } catch (PassOn passOn) {
      throw facet.isSolrs() ? passOn : Errors.unsupported(facet.id, passOn);
    } catch (TooManyBucketsException e) {
      throw plugin.limits(request).tooManyBuckets();
    } catch (TooManyBytesException e) {
      throw plugin.limits(request).tooManyBytes();
    } catch (OverBudgetException e) {
      throw Errors.outOfMemory(e);
    } catch (NativeFaultException e) {
      Faults.note(plugin, request, facet.id.type + " " + facet.id.key, e);
      throw e;
    }
  }
}
