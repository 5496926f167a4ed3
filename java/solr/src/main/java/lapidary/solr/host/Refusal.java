package lapidary.solr.host;

import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;

/** A 400 that is never passed on to Solr: past a limit, or for a malformed shard request. */
final class Refusal extends SolrException {
  private static final long serialVersionUID = 1L;

  Refusal(String message) {
    super(ErrorCode.BAD_REQUEST, message);
  }
}
