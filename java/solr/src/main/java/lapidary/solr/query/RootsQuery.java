package lapidary.solr.query;

import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import lapidary.solr.compat.MatchWeight;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.QueryBitSetProducer;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.FixedBitSet;
import org.apache.solr.schema.IndexSchema;

/**
 * Matches the documents whose {@code _root_} is their own key. That tells a block's top whether its
 * children are labelled or anonymous, where {@code _nest_path_} is set only for labelled ones.
 */
public final class RootsQuery extends Query {
  /** A producer keeps each segment's bits for as long as the segment lives, whatever its core. */
  private static final Map<Query, BitSetProducer> PRODUCERS = new ConcurrentHashMap<>();

  private final String keyField;
  private final boolean withRootless;

  private RootsQuery(String keyField, boolean withRootless) {
    this.keyField = keyField;
    this.withRootless = withRootless;
  }

  /** The documents that Solr indexed as the top of a block. */
  public static BitSetProducer roots(String keyField) {
    return PRODUCERS.computeIfAbsent(new RootsQuery(keyField, false), QueryBitSetProducer::new);
  }

  /** Those, and the documents without a {@code _root_}. */
  public static BitSetProducer topLevel(String keyField) {
    return PRODUCERS.computeIfAbsent(new RootsQuery(keyField, true), QueryBitSetProducer::new);
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) {
    return new MatchWeight(this, scoreMode, boost) {
      @Override
      protected DocIdSetIterator matches(LeafReaderContext segment) throws IOException {
        FixedBitSet top = topLevel(segment.reader());
        return new BitSetIterator(top, top.cardinality());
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
    top.set(0, withRootless ? segment.maxDoc() : 0);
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
        if (owners != null
            && (owners.docID() < doc ? owners.advance(doc) : owners.docID()) == doc) {
          top.set(doc);
        } else {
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
    return (withRootless ? "topLevel(" : "roots(") + keyField + ")";
  }

  @Override
  public boolean equals(Object other) {
    return sameClassAs(other)
        && keyField.equals(((RootsQuery) other).keyField)
        && withRootless == ((RootsQuery) other).withRootless;
  }

  @Override
  public int hashCode() {
    return Objects.hash(classHash(), keyField, withRootless);
  }
}
