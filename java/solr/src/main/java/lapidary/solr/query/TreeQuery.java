package lapidary.solr.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.values.Demand;
import lapidary.lucene.engine.values.DocOrdinals;
import lapidary.lucene.engine.values.FieldValues;
import lapidary.lucene.engine.values.IndexField;
import lapidary.solr.search.Counting;
import lapidary.solr.search.Demands;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.TwoPhaseIterator;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.DocIdSetBuilder;
import org.apache.lucene.util.LongBitSet;
import org.apache.solr.request.SolrRequestInfo;

/**
 * Matches the documents with a path through a node. As a delete it runs inside the index writer,
 * which any exception would close, so a segment without suitable values simply has no match.
 */
public final class TreeQuery extends ShortcutQuery {
  private final String field;
  private final boolean hasDocValues;
  private final PathSyntax syntax;
  private final List<String> node;

  public TreeQuery(String field, boolean hasDocValues, PathSyntax syntax, String path) {
    this.field = field;
    this.hasDocValues = hasDocValues;
    this.syntax = syntax;
    // Through UTF-8, as the index's values have come.
    this.node = syntax.labels(new BytesRef(path).utf8ToString());
  }

  @Override
  Docs natively(Counting counting) throws IOException {
    SolrRequestInfo info = SolrRequestInfo.getRequestInfo();
    Demand demand =
        info == null ? Demand.insistent() : Demands.of(info.getReq(), Demand.Fallback.STATISTICS);
    return FieldValues.tree(
            counting.session,
            IndexField.terms(field),
            syntax.separator,
            syntax.depthPrefix,
            node.size(),
            demand.onWholeField(counting.searcher.maxDoc()))
        .inNode(counting.liveDocs(), path());
  }

  @Override
  SegmentSearch plainly(IndexSearcher searcher) {
    return segment -> hasDocValues ? byValues(segment.reader()) : byTerms(segment.reader());
  }

  private DocIdSetIterator byTerms(LeafReader segment) throws IOException {
    Terms terms = segment.terms(field);
    if (terms == null) {
      return null;
    }
    DocIdSetBuilder matches = new DocIdSetBuilder(segment.maxDoc(), terms);
    TermsEnum paths = terms.iterator();
    PostingsEnum docs = null;
    for (BytesRef path = paths.next(); path != null; path = paths.next()) {
      if (leadsThroughNode(path)) {
        docs = paths.postings(docs, PostingsEnum.NONE);
        matches.add(docs);
      }
    }
    return matches.build().iterator();
  }

  /** Each value is parsed when the first document that has it is asked about. */
  private DocIdSetIterator byValues(LeafReader segment) throws IOException {
    SortedDocValues single = segment.getSortedDocValues(field);
    SortedSetDocValues paths =
        single == null ? segment.getSortedSetDocValues(field) : DocValues.singleton(single);
    if (paths == null) {
      return null;
    }
    DocOrdinals ordinals = new DocOrdinals(paths);
    LongBitSet parsed = new LongBitSet(paths.getValueCount());
    LongBitSet inside = new LongBitSet(paths.getValueCount());
    return TwoPhaseIterator.asDocIdSetIterator(
        new TwoPhaseIterator(paths) {
          @Override
          public boolean matches() throws IOException {
            for (long ordinal = ordinals.first(); ordinal >= 0; ordinal = ordinals.next()) {
              if (!parsed.getAndSet(ordinal) && leadsThroughNode(paths.lookupOrd(ordinal))) {
                inside.set(ordinal);
              }
              if (inside.get(ordinal)) {
                return true;
              }
            }
            return false;
          }

          @Override
          public float matchCost() {
            return 5;
          }
        });
  }

  private boolean leadsThroughNode(BytesRef path) {
    List<String> labels =
        syntax.labelsOfValue(new String(path.bytes, path.offset, path.length, UTF_8));
    return labels.size() >= Math.max(1, node.size()) && labels.subList(0, node.size()).equals(node);
  }

  private String path() {
    return node.stream().reduce("", syntax::append);
  }

  @Override
  public void visit(QueryVisitor visitor) {
    if (visitor.acceptField(field)) {
      visitor.visitLeaf(this);
    }
  }

  @Override
  public String toString(String defaultField) {
    return "tree(" + field + ":" + path() + ")";
  }

  @Override
  public boolean equals(Object other) {
    return sameClassAs(other) && identity().equals(((TreeQuery) other).identity());
  }

  @Override
  public int hashCode() {
    return 31 * classHash() + identity().hashCode();
  }

  private List<Object> identity() {
    return List.of(field, hasDocValues, syntax.separator, syntax.depthPrefix, node);
  }
}
