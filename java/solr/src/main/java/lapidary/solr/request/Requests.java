package lapidary.solr.request;

import java.io.IOException;
import java.security.Principal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.request.SolrQueryRequestBase;
import org.apache.solr.response.SolrQueryResponse;
import org.apache.solr.schema.IndexSchema;
import org.apache.solr.search.SolrIndexSearcher;

/** Small things that Solr's requests and parameters lack. */
public final class Requests {
  private Requests() {}

  /** All values of a parameter, which may be none. */
  public static List<String> values(SolrParams params, String name) {
    String[] values = params.getParams(name);
    if (values == null) {
      return List.of();
    }
    List<String> given = new ArrayList<>(Arrays.asList(values));
    given.removeIf(Objects::isNull);
    return given;
  }

  public static Stream<String> allValues(SolrParams params) {
    return params.stream().flatMap(param -> values(params, param.getKey()).stream());
  }

  public static boolean isShard(SolrParams params) {
    return params.getBool(ShardParams.IS_SHARD, false);
  }

  /** Takes a response's header, or null. */
  public static boolean isPartial(NamedList<?> header) {
    return header != null
        && header.get(SolrQueryResponse.RESPONSE_HEADER_PARTIAL_RESULTS_KEY) != null;
  }

  /** A request on the same searcher with other parameters and tags. It needs no closing. */
  public static SolrQueryRequest beside(SolrQueryRequest request, SolrParams params) {
    return new SolrQueryRequestBase(request.getCore(), params) {
      @Override
      public Map<String, Object> getJSON() {
        return request.getJSON();
      }

      @Override
      public SolrIndexSearcher getSearcher() {
        return request.getSearcher();
      }

      @Override
      public IndexSchema getSchema() {
        return request.getSchema();
      }

      @Override
      public Principal getUserPrincipal() {
        return request.getUserPrincipal();
      }
    };
  }

  /** Runs some of Solr's code while the request has other parameters. */
  public static void with(SolrQueryRequest request, SolrParams params, Work work)
      throws IOException {
    SolrParams own = request.getParams();
    request.setParams(params);
    try {
      work.run();
    } finally {
      request.setParams(own);
    }
  }
}
