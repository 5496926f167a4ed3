package lapidary.solr.query;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.ConstantScoreScorer;
import org.apache.lucene.search.ConstantScoreWeight;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.QueryBitSetProducer;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.FixedBitSet;
import org.apache.solr.schema.IndexSchema;

/**
 * Matches the documents that are nobody's children: those without a {@code _root_}, and those whose
 * {@code _root_} is their own key. Anonymous children have no {@code _nest_path_} to tell them by.
 */
public final class TopLevelQuery extends Query {
  /** A producer keeps each segment's bits for as long as the segment lives, whatever its core. */
  private static final Map<String, BitSetProducer> BY_KEY_FIELD = new ConcurrentHashMap<>();

  private final String keyField;

  private TopLevelQuery(String keyField) {
    this.keyField = keyField;
  }

  public static BitSetProducer producer(String keyField) {
    return BY_KEY_FIELD.computeIfAbsent(
        keyField, name -> new QueryBitSetProducer(new TopLevelQuery(name)));
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) {
    return new ConstantScoreWeight(this, boost) {
      @Override
      public Scorer scorer(LeafReaderContext segment) throws IOException {
        FixedBitSet top = topLevel(segment.reader());
        return new ConstantScoreScorer(
            this, score(), scoreMode, new BitSetIterator(top, top.cardinality()));
      }

      @Override
      public boolean isCacheable(LeafReaderContext segment) {
        return true;
      }
    };
  }

  /** Deleted documents are among them, as the parents of a join have to be. */
  private FixedBitSet topLevel(LeafReader segment) throws IOException {
    FixedBitSet top = new FixedBitSet(segment.maxDoc());
    top.set(0, segment.maxDoc());
    TermsEnum roots = Terms.getTerms(segment, IndexSchema.ROOT_FIELD_NAME).iterator();
    TermsEnum keys = Terms.getTerms(segment, keyField).iterator();
    PostingsEnum members = null;
    PostingsEnum owners = null;
    for (BytesRef root = roots.next(); root != null; root = roots.next()) {
      members = roots.postings(members, PostingsEnum.NONE);
      owners = keys.seekExact(root) ? keys.postings(owners, PostingsEnum.NONE) : null;
      for (int doc = members.nextDoc();
          doc != DocIdSetIterator.NO_MORE_DOCS;
          doc = members.nextDoc()) {
        if (owners == null
            || (owners.docID() < doc ? owners.advance(doc) : owners.docID()) != doc) {
          top.clear(doc);
        }
      }
    }
    return top;
  }

  @Override
  public void visit(QueryVisitor visitor) {
    visitor.visitLeaf(this);
  }

  @Override
  public String toString(String field) {
    return "topLevel(" + keyField + ")";
  }

  @Override
  public boolean equals(Object other) {
    return sameClassAs(other) && keyField.equals(((TopLevelQuery) other).keyField);
  }

  @Override
  public int hashCode() {
    return 31 * classHash() + keyField.hashCode();
  }
}
