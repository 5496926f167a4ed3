package lapidary.solr.request;

import java.util.ArrayList;
import java.util.List;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.response.SolrQueryResponse;

/** The list of warnings in a response's header. */
public final class Warnings {
  private static final String NAME = "warnings";

  private Warnings() {}

  private static List<Object> of(SolrQueryResponse response) {
    NamedList<Object> header = response.getResponseHeader();
    Object warnings = header == null ? null : header.get(NAME);
    return warnings == null ? new ArrayList<>() : new ArrayList<>((List<?>) warnings);
  }

  private static void set(SolrQueryResponse response, List<Object> warnings) {
    NamedList<Object> header = response.getResponseHeader();
    int index = header == null ? -1 : header.indexOf(NAME, 0);
    if (index >= 0 && warnings.isEmpty()) {
      header.remove(index);
    } else if (index >= 0) {
      header.setVal(index, warnings);
    } else if (header != null && !warnings.isEmpty()) {
      header.add(NAME, warnings);
    }
  }

  public static void add(SolrQueryResponse response, String warning) {
    NamedList<Object> header = response.getResponseHeader();
    Object present = header == null ? null : header.get(NAME);
    if (present instanceof ArrayList) {
      listOf(present).add(warning);
    } else {
      List<Object> warnings = of(response);
      warnings.add(warning);
      set(response, warnings);
    }
  }

  /** For a facet with percentiles that Solr has answered on one core. */
  public static void ofEstimates(ResponseBuilder rb, FacetId facet, SolrFallback reason) {
    SolrParams params = rb.req.getParams();
    if (reason != null && CoordinatorParams.isNativeWanted(params) && !Requests.isShard(params)) {
      add(
          rb.rsp,
          "The percentiles of "
              + facet
              + " are Solr's estimates. The reason: "
              + reason.getMessage()
              + ".");
    }
  }

  public static int count(SolrQueryResponse response) {
    NamedList<Object> header = response.getResponseHeader();
    Object warnings = header == null ? null : header.get(NAME);
    return warnings == null ? 0 : listOf(warnings).size();
  }

  /** Takes back all but the first so many. */
  public static void keep(SolrQueryResponse response, int count) {
    if (count(response) > count) {
      set(response, new ArrayList<>(of(response).subList(0, count)));
    }
  }

  @SuppressWarnings("unchecked") // Solr's warnings are a list of strings.
  private static List<Object> listOf(Object warnings) {
    return (List<Object>) warnings;
  }
}
