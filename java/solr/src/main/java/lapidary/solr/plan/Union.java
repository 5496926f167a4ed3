package lapidary.solr.plan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.SynonymQuery;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.util.FixedBitSet;
import org.apache.solr.search.BitDocSet;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.DocSetUtil;
import org.apache.solr.search.SolrIndexSearcher;

/**
 * The matches of a search for any of some words. Lucene merges their documents in order and hands
 * each to a collector, which takes several times as long as setting their bits.
 */
final class Union {
  private static final int DOCS_PER_MATCH = 512;

  private final List<Term> terms = new ArrayList<>();

  private Union() {}

  /** Null for any other query, and for one term, which Solr reads as fast. */
  static Union of(Query query) {
    Union union = new Union();
    return union.add(query) && union.terms.size() > 1 ? union : null;
  }

  private boolean add(Query query) {
    if (query.getClass() == TermQuery.class) {
      return terms.add(((TermQuery) query).getTerm());
    } else if (query instanceof BoostQuery) {
      return add(((BoostQuery) query).getQuery());
    } else if (query instanceof DisjunctionMaxQuery) {
      return ((DisjunctionMaxQuery) query).getDisjuncts().stream().allMatch(this::add);
    } else if (query instanceof SynonymQuery) {
      return terms.addAll(((SynonymQuery) query).getTerms());
    }
    return query.getClass() == BooleanQuery.class && addClauses((BooleanQuery) query);
  }

  /** Beside a required clause, optional ones only rank. */
  private boolean addClauses(BooleanQuery query) {
    List<BooleanClause> deciding = new ArrayList<>(query.clauses());
    deciding.removeIf(clause -> clause.getOccur() == BooleanClause.Occur.SHOULD);
    if (deciding.isEmpty()) {
      return query.getMinimumNumberShouldMatch() <= 1
          && query.clauses().stream().allMatch(clause -> add(clause.getQuery()));
    }
    return query.getMinimumNumberShouldMatch() == 0
        && deciding.size() == 1
        && deciding.get(0).isRequired()
        && add(deciding.get(0).getQuery());
  }

  /** The live ones, in the form that Solr would have chosen. */
  DocSet matches(SolrIndexSearcher searcher) throws IOException {
    int largestList = DocSetUtil.smallSetSize(searcher.maxDoc());
    FixedBitSet bits = new FixedBitSet(searcher.maxDoc());
    for (LeafReaderContext leaf : searcher.getRawReader().leaves()) {
      for (Term term : terms) {
        PostingsEnum docs = leaf.reader().postings(term, PostingsEnum.NONE);
        if (docs != null) {
          set(bits, docs, leaf.docBase);
        }
      }
    }
    if (searcher.getIndexReader().hasDeletions()) {
      bits.and(searcher.getLiveDocSet().getBits());
    }
    BitDocSet all = new BitDocSet(bits);
    return all.size() < largestList
        ? DocSetUtil.toSmallSet(all)
        : DocSetUtil.getDocSet(all, searcher);
  }

  private static void set(FixedBitSet bits, PostingsEnum docs, int base) throws IOException {
    for (int doc = docs.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = docs.nextDoc()) {
      bits.set(base + doc);
    }
  }

  /** Whether the documents are enough to be worth a bit for each document of the index. */
  boolean isLarge(SolrIndexSearcher searcher) throws IOException {
    long docs = 0;
    for (Term term : terms) {
      docs += searcher.getRawReader().docFreq(term);
    }
    return docs >= searcher.maxDoc() / DOCS_PER_MATCH;
  }
}
