package lapidary.solr.request;

import lapidary.lucene.engine.OverBudgetException;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.SolrException.ErrorCode;
import org.apache.solr.search.SyntaxError;

/** The errors that users see. */
public final class Errors {
  private Errors() {}

  public static SolrException badRequest(String message) {
    return new SolrException(ErrorCode.BAD_REQUEST, message);
  }

  /** A bad request that Solr's code would not know to be one. */
  public static SolrException rejected(String message) {
    return new RejectedRequestException(message);
  }

  /** For work that fits in native memory neither whole nor in windows. */
  public static SolrException outOfMemory(OverBudgetException cause) {
    return new SolrException(
        ErrorCode.SERVICE_UNAVAILABLE, cause.getMessage() + ", or ask for fewer buckets.");
  }

  public static SolrException badValue(String parameter, String value, String expected) {
    return badRequest(parameter + " is '" + value + "'. It must be " + expected + ".");
  }

  public static SolrException unparsable(String parameter, String value, SyntaxError cause) {
    return badRequest("Cannot parse " + parameter + "=" + value + ": " + cause.getMessage());
  }

  /** For a facet that neither the engine nor Solr can answer. */
  public static SolrException unsupported(FacetId facet, SolrFallback reason) {
    return badRequest(
        facet
            + " cannot be combined with "
            + reason.getMessage()
            + ". Leave that out, or ask for it in a facet of its own.");
  }

  /** The same, where Solr could have answered it without the request's {@code facet.per}. */
  public static SolrException unsupportedWithKeys(FacetId facet, SolrFallback reason) {
    return badRequest(
        "facet.per holds for "
            + facet
            + " too, and cannot be combined with "
            + reason.getMessage()
            + ". Leave that out, or give facet.per as a local parameter of the facets that it is"
            + " meant for.");
  }
}
