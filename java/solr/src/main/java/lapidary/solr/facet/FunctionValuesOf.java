package lapidary.solr.facet;

import java.io.IOException;
import java.util.Map;
import lapidary.solr.host.Errors;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.queries.function.FunctionValues;
import org.apache.lucene.queries.function.ValueSource;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.FunctionQParserPlugin;
import org.apache.solr.search.QParser;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.SyntaxError;

/** Evaluates a function of Solr's on the documents of a set. */
final class FunctionValuesOf {
  /** Takes the function's values in a segment, a document of it, and its place in the whole set. */
  interface Visitor {
    void visit(FunctionValues values, int doc, int index) throws IOException;
  }

  private FunctionValuesOf() {}

  static ValueSource parse(SolrQueryRequest request, String parameter, String text) {
    try {
      return QParser.getParser(text, FunctionQParserPlugin.NAME, request).parseAsValueSource();
    } catch (SyntaxError e) {
      throw Errors.unparsable(parameter, text, e);
    }
  }

  /** The documents ascend. */
  static void forEach(SolrIndexSearcher searcher, ValueSource function, int[] docs, Visitor visitor)
      throws IOException {
    Map<Object, Object> context = ValueSource.newContext(searcher);
    function.createWeight(context, searcher);
    int index = 0;
    for (LeafReaderContext leaf : searcher.getIndexReader().leaves()) {
      int end = leaf.docBase + leaf.reader().maxDoc();
      FunctionValues values =
          index < docs.length && docs[index] < end ? function.getValues(context, leaf) : null;
      for (; index < docs.length && docs[index] < end; index++) {
        visitor.visit(values, docs[index] - leaf.docBase, index);
      }
    }
  }
}
