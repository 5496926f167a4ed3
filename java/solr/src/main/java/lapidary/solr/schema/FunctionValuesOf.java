package lapidary.solr.schema;

import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import lapidary.solr.request.Errors;
import lapidary.solr.search.Counting;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.queries.function.FunctionQuery;
import org.apache.lucene.queries.function.FunctionScoreQuery;
import org.apache.lucene.queries.function.FunctionValues;
import org.apache.lucene.queries.function.ValueSource;
import org.apache.lucene.queries.function.valuesource.QueryValueSource;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.FunctionQParserPlugin;
import org.apache.solr.search.QParser;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.SyntaxError;
import org.apache.solr.search.WrappedQuery;

/** Evaluates a function of Solr's on the documents of a set. */
public final class FunctionValuesOf {
  /** Takes the function's values in a segment, a document of it, and its place in the whole set. */
  public interface Visitor {
    void visit(FunctionValues values, int doc, int index) throws IOException;
  }

  private FunctionValuesOf() {}

  public static ValueSource parse(SolrQueryRequest request, String parameter, String text) {
    try {
      return valuesOf(QParser.getParser(text, FunctionQParserPlugin.NAME, request).getQuery());
    } catch (SyntaxError e) {
      throw Errors.unparsable(parameter, text, e);
    }
  }

  /** Stands in for {@code QParser.parseAsValueSource}, which Solr 9.4 lacks. */
  private static ValueSource valuesOf(Query query) {
    if (query instanceof WrappedQuery) {
      return valuesOf(((WrappedQuery) query).getWrappedQuery());
    }
    if (query instanceof FunctionQuery) {
      return ((FunctionQuery) query).getValueSource();
    }
    if (query instanceof FunctionScoreQuery) {
      return ValueSource.fromDoubleValuesSource(((FunctionScoreQuery) query).getSource());
    }
    return new QueryValueSource(query == null ? new MatchNoDocsQuery() : query, 0);
  }

  /** The documents ascend, and are numbered as the session of {@code counting} numbers them. */
  public static void forEach(Counting counting, ValueSource function, int[] own, Visitor visitor)
      throws IOException {
    SolrIndexSearcher searcher = counting.searcher;
    int[] docs =
        counting.firstDoc() == 0
            ? own
            : Arrays.stream(own).map(doc -> counting.firstDoc() + doc).toArray();
    Map<Object, Object> context = ValueSource.newContext(searcher);
    function.createWeight(context, searcher);
    int index = 0;
    for (LeafReaderContext leaf : searcher.getIndexReader().leaves()) {
      int end = leaf.docBase + leaf.reader().maxDoc();
      FunctionValues values =
          index < docs.length && docs[index] < end ? function.getValues(context, leaf) : null;
      for (; index < docs.length && docs[index] < end; index++) {
        if (index % 4096 == 0) {
          counting.session.check();
        }
        visitor.visit(values, docs[index] - leaf.docBase, index);
      }
    }
  }
}
