package lapidary.solr.host;

import java.util.ArrayList;
import java.util.List;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.response.SolrQueryResponse;

/** The list of warnings in a response's header. */
public final class Warnings {
  private static final String NAME = "warnings";

  private Warnings() {}

  /** A copy, which {@link #set} can put back after work that is thrown away. */
  public static List<Object> of(SolrQueryResponse response) {
    NamedList<Object> header = response.getResponseHeader();
    Object warnings = header == null ? null : header.get(NAME);
    return warnings == null ? new ArrayList<>() : new ArrayList<>((List<?>) warnings);
  }

  public static void set(SolrQueryResponse response, List<Object> warnings) {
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
    List<Object> warnings = of(response);
    warnings.add(warning);
    set(response, warnings);
  }
}
