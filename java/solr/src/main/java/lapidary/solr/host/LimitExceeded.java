package lapidary.solr.host;

import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;

/** A request asks for more than a limit allows. It is never passed on to Solr. */
final class LimitExceeded extends SolrException {
  private static final long serialVersionUID = 1L;

  LimitExceeded(String message) {
    super(ErrorCode.BAD_REQUEST, message);
  }
}
