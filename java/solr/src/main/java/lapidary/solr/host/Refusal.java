package lapidary.solr.host;

import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;

/** A 400 that is never passed on to Solr: past a limit, or for a malformed shard request. */
public final class Refusal extends SolrException {
  private static final long serialVersionUID = 1L;

  /** Whether a result is too large, rather than the request wrong. */
  final boolean isForSize;

  Refusal(String message) {
    this(message, false);
  }

  Refusal(String message, boolean isForSize) {
    super(ErrorCode.BAD_REQUEST, message);
    this.isForSize = isForSize;
  }
}
