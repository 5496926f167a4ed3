package lapidary.solr.query;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.lucene.engine.docs.Blocks;
import lapidary.lucene.engine.docs.Docs;
import lapidary.solr.search.Counting;
import lapidary.solr.search.Matches;
import org.apache.lucene.search.ConjunctionUtils;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.QueryUtils;
import org.apache.solr.search.SolrCache;
import org.apache.solr.search.SolrIndexSearcher;

/**
 * Matches the parents that have one live child which matches all of some queries. Unlike Lucene's
 * join it ignores deleted children, and a parent that matches is no error. Without queries it
 * matches all parents, as a {@code {!parent}} without one does.
 */
public final class ChildJoinQuery extends ShortcutQuery {
  private final BitSetProducer parents;
  private final ChildMatch children;

  public ChildJoinQuery(BitSetProducer parents, ChildMatch children) {
    this.parents = parents;
    this.children = children;
  }

  @Override
  Docs natively(Counting counting) throws IOException {
    Blocks blocks = counting.blocks(parents);
    // This may run inside the filter cache, as the computation of one of its entries.
    SolrCache<Query, DocSet> cache = counting.searcher.getFilterCache();
    Docs matching = children.documents(counting, cache == null || cache.isRecursionSupported());
    Docs hits = matching == null ? blocks.parents() : blocks.parentsOf(matching);
    return matching != null && blocks.areIntact(counting::liveDocs)
        ? hits
        : hits.and(counting.liveDocs());
  }

  /** Whether the user lets all that it is made of be cached. */
  public boolean isCached() {
    return children.queries().stream().allMatch(Matches::isCached);
  }

  /** Whether Lucene's join of the same is known to find the same. It needs at least one query. */
  public boolean agreesWithLucene(SolrIndexSearcher searcher) {
    try (Counting counting = Counting.on(searcher)) {
      Blocks blocks = counting.blocks(parents);
      if (!blocks.areIntact(counting::liveDocs)) {
        return false;
      }
      Docs matching = children.documents(counting, true);
      try (Docs owned = blocks.childrenOf(null, matching)) {
        return owned.size() == matching.size();
      }
    } catch (IOException | RuntimeException raisedAgainByTheSearchOrTheFacets) {
      return false;
    }
  }

  @Override
  SegmentSearch plainly(IndexSearcher searcher) throws IOException {
    List<Weight> weights = new ArrayList<>();
    for (Query query : children.queries()) {
      Query rewritten = searcher.rewrite(QueryUtils.makeQueryable(query));
      weights.add(searcher.createWeight(rewritten, ScoreMode.COMPLETE_NO_SCORES, 1));
    }
    return segment -> {
      BitSet ends = parents.getBitSet(segment);
      if (ends == null || weights.isEmpty()) {
        return ends == null ? null : new BitSetIterator(ends, ends.approximateCardinality());
      }
      List<Scorer> scorers = new ArrayList<>();
      for (Weight weight : weights) {
        scorers.add(weight.scorer(segment));
      }
      if (scorers.contains(null)) {
        return null;
      }
      return owners(
          scorers.size() == 1
              ? scorers.get(0).iterator()
              : ConjunctionUtils.intersectScorers(scorers),
          ends,
          segment.reader().getLiveDocs());
    };
  }

  private static DocIdSetIterator owners(DocIdSetIterator matches, BitSet ends, Bits live)
      throws IOException {
    FixedBitSet owners = new FixedBitSet(ends.length());
    for (int doc = matches.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; ) {
      int parent = ends.nextSetBit(doc);
      if (parent == DocIdSetIterator.NO_MORE_DOCS) {
        break;
      } else if (parent == doc || (live != null && !live.get(doc))) {
        doc = matches.nextDoc();
      } else {
        owners.set(parent);
        doc = matches.advance(parent + 1);
      }
    }
    return new BitSetIterator(owners, owners.cardinality());
  }

  @Override
  public void visit(QueryVisitor visitor) {
    visitor.visitLeaf(this);
  }

  @Override
  public String toString(String field) {
    return "child.fq" + children.queries();
  }

  @Override
  public boolean equals(Object other) {
    return sameClassAs(other)
        && parents.equals(((ChildJoinQuery) other).parents)
        && conditions().equals(((ChildJoinQuery) other).conditions());
  }

  @Override
  public int hashCode() {
    return Objects.hash(classHash(), parents, conditions());
  }

  /** A wrapper equals its query, but not the other way round, which no set can bear. */
  private Set<Query> conditions() {
    return children.queries().stream().map(Matches::unwrapped).collect(Collectors.toSet());
  }
}
