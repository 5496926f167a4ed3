package lapidary.solr.child;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import lapidary.lucene.engine.Blocks;
import lapidary.lucene.engine.Docs;
import lapidary.solr.host.Counting;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.ConstantScoreScorer;
import org.apache.lucene.search.ConstantScoreWeight;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.util.FixedBitSet;
import org.apache.solr.search.BitDocSet;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.DocSetProducer;
import org.apache.solr.search.DocSetUtil;
import org.apache.solr.search.SolrIndexSearcher;

/**
 * Matches, with a score of 0, the parents that have one child which matches all of some filters.
 * The filters come from the filter cache, and are intersected and joined natively. Without filters
 * it matches all parents, as a {@code {!parent}} without a query does.
 */
final class NativeJoin extends Query implements DocSetProducer {
  private final BitSetProducer parents;
  private final List<Query> filters;

  /** The join of Solr's that this one stands in for, or null. */
  private final Query original;

  NativeJoin(BitSetProducer parents, List<Query> filters, Query original) {
    this.parents = parents;
    this.filters = filters;
    this.original = original;
  }

  @Override
  public DocSet createDocSet(SolrIndexSearcher searcher) throws IOException {
    DocSet joined = join(searcher);
    return joined != null ? joined : DocSetUtil.createDocSetGeneric(searcher, original);
  }

  /**
   * Returns null where only the original gives Solr's hits: it lets deleted children match, and has
   * its own ways with a child query that matches parents.
   */
  private DocSet join(SolrIndexSearcher searcher) throws IOException {
    try (Counting counting = Counting.on(searcher)) {
      return counting.collect(parents, this::join);
    }
  }

  private Docs join(Counting counting) throws IOException {
    Blocks blocks = counting.blocks(parents);
    boolean intact = blocks.areIntact(counting::liveDocs);
    if (original != null && !intact) {
      return null;
    }
    Docs children = counting.matchingAll(filters);
    if (original != null && blocks.childrenOf(null, children).size() < children.size()) {
      return null;
    }
    Docs hits = children == null ? blocks.parents() : blocks.parentsOf(children);
    return intact && children != null ? hits : hits.and(counting.liveDocs());
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost)
      throws IOException {
    DocSet hits = searcher instanceof SolrIndexSearcher ? join((SolrIndexSearcher) searcher) : null;
    if (hits == null) {
      Query solrs = Objects.requireNonNull(original, "child.fq needs Solr's own searcher");
      return searcher.rewrite(solrs).createWeight(searcher, scoreMode, boost);
    }
    return new ConstantScoreWeight(this, 0) {
      @Override
      public Scorer scorer(LeafReaderContext leaf) {
        DocIdSetIterator docs = hits.iterator(leaf);
        return docs == null ? null : new ConstantScoreScorer(this, 0, scoreMode, docs);
      }

      @Override
      public int count(LeafReaderContext leaf) {
        return hits instanceof BitDocSet ? countWithin(((BitDocSet) hits).getBits(), leaf) : -1;
      }

      @Override
      public Explanation explain(LeafReaderContext leaf, int doc) throws IOException {
        return original == null
            ? super.explain(leaf, doc)
            : searcher
                .rewrite(original)
                .createWeight(searcher, scoreMode, boost)
                .explain(leaf, doc);
      }

      @Override
      public boolean isCacheable(LeafReaderContext leaf) {
        return false;
      }
    };
  }

  private static int countWithin(FixedBitSet bits, LeafReaderContext leaf) {
    int count = 0;
    int end = leaf.docBase + leaf.reader().maxDoc();
    for (int doc = leaf.docBase; doc < end; doc = (doc | 63) + 1) {
      long fromDoc = bits.getBits()[doc >> 6] >>> doc;
      count += Long.bitCount(end - doc < 64 ? fromDoc & ((1L << (end - doc)) - 1) : fromDoc);
    }
    return count;
  }

  @Override
  public void visit(QueryVisitor visitor) {
    visitor.visitLeaf(this);
  }

  @Override
  public String toString(String field) {
    return original != null ? original.toString(field) : "child.fq" + filters;
  }

  @Override
  public boolean equals(Object other) {
    if (!sameClassAs(other)) {
      return false;
    }
    NativeJoin that = (NativeJoin) other;
    return parents.equals(that.parents)
        && Set.copyOf(filters).equals(Set.copyOf(that.filters))
        && Objects.equals(original, that.original);
  }

  @Override
  public int hashCode() {
    return Objects.hash(classHash(), parents, Set.copyOf(filters));
  }
}
