package lapidary.solr.plan;

import java.io.IOException;
import lapidary.lucene.engine.DeclinedException;
import lapidary.lucene.engine.NativeFaultException;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.TooManyBucketsException;
import lapidary.lucene.engine.TooManyBytesException;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Faults;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Refusal;
import lapidary.solr.host.ShardBrief;
import org.apache.lucene.index.ExitableDirectoryReader;
import org.apache.lucene.util.IOSupplier;
import org.apache.solr.common.SolrException;
import org.apache.solr.request.SolrQueryRequest;

/** Decides what becomes of a facet whose native work fails. */
public final class FacetAttempt {
  private FacetAttempt() {}

  /**
   * Throws a {@link PassOn} for a facet that Solr can answer, and the user's error for any other.
   */
  public static <T> T run(SolrQueryRequest request, Plugin plugin, Facet facet, IOSupplier<T> work)
      throws IOException {
    try {
      return facet.isSolrs() ? orSolr(request, work) : work.get();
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

  /**
   * Runs native code for a facet that Solr can answer too. A request that it finds bad is passed on
   * as well, so that the user gets Solr's own verdict.
   */
  public static <T> T orSolr(SolrQueryRequest request, IOSupplier<T> attempt) {
    PassOn.when(!ShardBrief.isNativeWanted(request.getParams()), "lapidary=false");

    try {
      return attempt.get();
    } catch (PassOn
        | Refusal
        | TooManyBucketsException
        | TooManyBytesException
        | ExitableDirectoryReader.ExitingReaderException e) {
      throw e;
    } catch (DeclinedException e) {
      throw new PassOn(e);
    } catch (OverBudgetException e) {

      Plugin.noteOverBudget(e);
      throw new PassOn(e.getMessage());
    } catch (SolrException e) {
      if (e.code() == SolrException.ErrorCode.SERVICE_UNAVAILABLE.code) {
        throw e;
      }
      throw e.code() == SolrException.ErrorCode.SERVER_ERROR.code
          ? new PassOn(e)
          : new PassOn(e.getMessage());
    } catch (IOException | RuntimeException | LinkageError | AssertionError e) {
      if (Faults.mustSurface(request, e)) {
        throw (NativeFaultException) e;
      }
      throw new PassOn(e);
    }
  }
}
