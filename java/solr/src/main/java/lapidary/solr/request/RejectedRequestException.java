package lapidary.solr.request;

import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;

/** A 400 that never falls back to Solr: past a limit, or for a malformed shard request. */
public final class RejectedRequestException extends SolrException {
  private static final long serialVersionUID = 1L;

  /** Whether a result is too large, rather than the request wrong. */
  final boolean isForSize;

  public RejectedRequestException(String message) {
    this(message, false);
  }

  RejectedRequestException(String message, boolean isForSize) {
    super(ErrorCode.BAD_REQUEST, message);
    this.isForSize = isForSize;
  }
}
