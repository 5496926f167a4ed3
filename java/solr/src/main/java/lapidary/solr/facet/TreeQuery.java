package lapidary.solr.facet;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Errors;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.DocSetProducer;
import org.apache.solr.search.QueryParsing;
import org.apache.solr.search.SolrIndexSearcher;

/** Matches the documents with a path through a node. */
public final class TreeQuery extends Query implements DocSetProducer {
  private final PathField field;
  private final String path;

  private TreeQuery(PathField field, String path) {
    this.field = field;
    this.path = field.normalize(path);
  }

  public static Query parse(String path, SolrParams local, SolrQueryRequest request) {
    String name = local == null ? null : local.get(QueryParsing.F);
    if (name == null) {
      throw Errors.badRequest("{!tree} needs a field. Write {!tree f=FIELD}PATH.");
    }
    String separator = local.get("separator", "/");
    return new TreeQuery(
        new PathField(request.getSchema(), "{!tree}", name, separator),
        Objects.requireNonNullElse(path, ""));
  }

  @Override
  public DocSet createDocSet(SolrIndexSearcher searcher) throws IOException {
    try (Counting counting = Counting.on(searcher)) {
      return counting.collect(null, part -> field.load(part).inNode(part.liveDocs(), path));
    }
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost)
      throws IOException {
    if (!(searcher instanceof SolrIndexSearcher)) {
      throw Errors.badRequest(
          "{!tree} cannot be used here. Use it in q, in a filter or in a facet query.");
    }
    return ((SolrIndexSearcher) searcher)
        .getDocSet(this)
        .makeQuery()
        .createWeight(searcher, scoreMode, boost);
  }

  @Override
  public void visit(QueryVisitor visitor) {
    if (visitor.acceptField(field.name())) {
      visitor.visitLeaf(this);
    }
  }

  @Override
  public String toString(String defaultField) {
    return "tree(" + field.name() + ":" + path + ")";
  }

  @Override
  public boolean equals(Object other) {
    return sameClassAs(other) && identity().equals(((TreeQuery) other).identity());
  }

  @Override
  public int hashCode() {
    return 31 * classHash() + identity().hashCode();
  }

  private List<String> identity() {
    return List.of(field.name(), field.separator, path);
  }
}
