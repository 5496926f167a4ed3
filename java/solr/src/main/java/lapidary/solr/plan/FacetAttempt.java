package lapidary.solr.plan;

import java.io.IOException;
import lapidary.lucene.engine.FallbackException;
import lapidary.lucene.engine.NativeFaultException;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.TooManyBucketsException;
import lapidary.lucene.engine.TooManyBytesException;
import lapidary.solr.component.Faults;
import lapidary.solr.component.Plugin;
import lapidary.solr.request.CoordinatorParams;
import lapidary.solr.request.Errors;
import lapidary.solr.request.RejectedRequestException;
import lapidary.solr.request.SolrFallback;
import org.apache.lucene.index.ExitableDirectoryReader;
import org.apache.lucene.util.IOSupplier;
import org.apache.solr.common.SolrException;
import org.apache.solr.request.SolrQueryRequest;

/** Decides what becomes of a facet whose native work fails. */
public final class FacetAttempt {
  private FacetAttempt() {}

  /**
   * Throws a {@link SolrFallback} for a facet that Solr can answer, and the user's error for any
   * other.
   */
  public static <T> T run(SolrQueryRequest request, Plugin plugin, Facet facet, IOSupplier<T> work)
      throws IOException {
    try {
      return facet.isSolrs() ? orSolr(request, work) : work.get();
    } catch (SolrFallback fallback) {
      throw facet.isSolrs() ? fallback : Errors.unsupported(facet.id, fallback);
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

  /**
   * Runs native code for a facet that Solr can answer too. A request that it finds bad falls back
   * as well, so that the user gets Solr's own verdict.
   */
  public static <T> T orSolr(SolrQueryRequest request, IOSupplier<T> attempt) {
    SolrFallback.when(!CoordinatorParams.isNativeWanted(request.getParams()), "lapidary=false");

    try {
      return attempt.get();
    } catch (SolrFallback
        | RejectedRequestException
        | TooManyBucketsException
        | TooManyBytesException
        | ExitableDirectoryReader.ExitingReaderException e) {
      throw e;
    } catch (FallbackException e) {
      throw new SolrFallback(e);
    } catch (OverBudgetException e) {

      Plugin.noteOverBudget(e);
      throw new SolrFallback(e.getMessage());
    } catch (SolrException e) {
      if (e.code() == SolrException.ErrorCode.SERVICE_UNAVAILABLE.code) {
        throw e;
      }
      throw e.code() == SolrException.ErrorCode.SERVER_ERROR.code
          ? new SolrFallback(e)
          : new SolrFallback(e.getMessage());
    } catch (IOException | RuntimeException | LinkageError | AssertionError e) {
      if (Faults.mustSurface(request, e)) {
        throw (NativeFaultException) e;
      }
      throw new SolrFallback(e);
    }
  }
}
