package lapidary.solr.blockjoin;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import lapidary.solr.compat.SolrInternals;
import lapidary.solr.request.Errors;
import lapidary.solr.request.Requests;
import org.apache.lucene.search.Query;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.DisMaxParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.QParser;
import org.apache.solr.search.QueryParsing;
import org.apache.solr.search.SyntaxError;

/**
 * One {@code q} or {@code fq}, parsed once more to see which parameters it draws on. Solr's parsers
 * alone know that: to edismax, {@code $name} is a word.
 */
final class ReparsedQuery {
  private static final Set<String> BOOSTS = Set.of(DisMaxParams.BQ, DisMaxParams.BF, "boost");

  /** {@code q} or {@code fq}. */
  final String parameter;

  final String text;
  final Query query;

  /** The parameters that were looked up, whether the request has them or not. */
  final Set<String> names = new HashSet<>();

  private final SolrParams params;

  private ReparsedQuery(
      SolrQueryRequest request, String parameter, String text, Set<String> hidden) {
    this.parameter = parameter;
    this.text = text;
    this.params = request.getParams();
    SolrQueryRequest watched = Requests.beside(request, new Watched(hidden));
    boolean isFilter = parameter.equals(CommonParams.FQ);
    try {
      QParser parser =
          QParser.getParser(text, isFilter ? null : params.get(QueryParsing.DEFTYPE), watched);
      parser.setIsFilter(isFilter);
      query = parser.getQuery();
    } catch (SyntaxError e) {
      throw Errors.unparsable(parameter, text, e);
    }
  }

  /** The query and then each filter. */
  static List<ReparsedQuery> ofSearch(ResponseBuilder rb, boolean withBoosts) {
    try {
      return ofSearch(rb, withBoosts ? Set.of() : BOOSTS);
    } catch (SolrException needsOneOfThem) {
      return ofSearch(rb, Set.of());
    }
  }

  private static List<ReparsedQuery> ofSearch(ResponseBuilder rb, Set<String> hidden) {
    List<ReparsedQuery> readings = new ArrayList<>();
    for (ResponseBuilder search : SolrInternals.searchesOf(rb)) {
      readings.add(new ReparsedQuery(rb.req, CommonParams.Q, search.getQueryString(), hidden));
    }
    for (String text : Requests.values(rb.req.getParams(), CommonParams.FQ)) {
      if (!text.isBlank()) {
        readings.add(new ReparsedQuery(rb.req, CommonParams.FQ, text, hidden));
      }
    }
    return readings;
  }

  /** Its own text, and that of all it draws on. */
  Stream<String> texts() {
    return Stream.concat(
        Stream.ofNullable(text),
        names.stream().flatMap(name -> Requests.values(params, name).stream()));
  }

  @SuppressWarnings("serial") // It lives for one parse.
  private final class Watched extends SolrParams {
    private final Set<String> hidden;

    Watched(Set<String> hidden) {
      this.hidden = hidden;
    }

    @Override
    public String get(String name) {
      String[] values = getParams(name);
      return values == null || values.length == 0 ? null : values[0];
    }

    @Override
    public String[] getParams(String name) {
      if (hidden.contains(name)) {
        return null;
      }
      names.add(name);
      return params.getParams(name);
    }

    /** A parser that copies all parameters does not thereby refer to {@code child.fq}. */
    @Override
    public Iterator<String> getParameterNamesIterator() {
      return params.stream()
          .map(Map.Entry::getKey)
          .filter(name -> !hidden.contains(name) && !name.equals(ChildFilters.NAME))
          .iterator();
    }
  }
}
