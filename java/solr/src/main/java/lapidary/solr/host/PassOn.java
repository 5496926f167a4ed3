package lapidary.solr.host;

import java.io.IOException;
import java.util.function.LongConsumer;
import lapidary.lucene.engine.DeclinedException;
import lapidary.lucene.engine.NativeFaultException;
import lapidary.lucene.engine.OverBudgetException;
import lapidary.lucene.engine.TooManyBucketsException;
import lapidary.lucene.engine.TooManyBytesException;
import org.apache.lucene.index.ExitableDirectoryReader;
import org.apache.solr.common.SolrException;
import org.apache.solr.request.SolrQueryRequest;

/**
 * Says that a facet is left to Solr's own code, and why. With a cause it stands for a failure,
 * which is a fault of ours if Solr then answers.
 */
public final class PassOn extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Work that may end in a {@link PassOn}. */
  public interface Attempt<T> {
    T run() throws IOException;
  }

  /** Is to be told how many nanoseconds Solr then took. */
  final transient LongConsumer timer;

  public PassOn(String reason) {
    this(reason, null, nanos -> {});
  }

  public PassOn(DeclinedException declined) {
    this(declined.getMessage(), null, declined.timer);
  }

  private PassOn(String reason, Throwable failure, LongConsumer timer) {
    super(reason, failure, false, false);
    this.timer = timer;
  }

  private PassOn(Throwable failure) {
    this("a fault: " + failure, failure, nanos -> {});
  }

  public static void when(boolean condition, String reason) {
    if (condition) {
      throw new PassOn(reason);
    }
  }

  /**
   * Runs native code for a facet that Solr can answer too. A request that it finds bad is passed on
   * as well, so that the user gets Solr's own verdict.
   */
  public static <T> T orSolr(SolrQueryRequest request, Attempt<T> attempt) {
    when(!ShardBrief.isNativeWanted(request.getParams()), "lapidary=false");

    try {
      return attempt.run();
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
