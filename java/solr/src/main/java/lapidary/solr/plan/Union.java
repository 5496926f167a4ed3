package lapidary.solr.plan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import lapidary.lucene.engine.Session;
import lapidary.solr.major.Members;
import org.apache.lucene.index.LeafReader;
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
  /** Below one match in so many documents, a bit for each document costs more than it saves. */
  private static final int DOCS_PER_MATCH = 512;

  /** Each word's documents are merged into those of all before it. */
  private static final int MOST_MERGED_TERMS = 8;

  private static final int DOCS_WORTH_A_THREAD = 1 << 17;

  private final Set<Term> terms = new LinkedHashSet<>();

  private Union() {}

  /** Null for any other query. */
  static Union of(Query query) {
    Union union = new Union();
    return union.add(query) ? union : null;
  }

  private boolean add(Query query) {
    if (query.getClass() == TermQuery.class) {
      terms.add(((TermQuery) query).getTerm());
      return true;
    } else if (query instanceof BoostQuery) {
      return add(((BoostQuery) query).getQuery());
    } else if (query instanceof DisjunctionMaxQuery) {
      return ((DisjunctionMaxQuery) query).getDisjuncts().stream().allMatch(this::add);
    } else if (query instanceof SynonymQuery) {
      terms.addAll(((SynonymQuery) query).getTerms());
      return true;
    }
    return query.getClass() == BooleanQuery.class && addClauses((BooleanQuery) query);
  }

  /** Beside a required clause, optional ones only rank. */
  private boolean addClauses(BooleanQuery query) {
    List<BooleanClause> deciding = new ArrayList<>(query.clauses());
    deciding.removeIf(clause -> Members.occur(clause) == BooleanClause.Occur.SHOULD);
    if (deciding.isEmpty()) {
      return query.getMinimumNumberShouldMatch() <= 1
          && query.clauses().stream().allMatch(clause -> add(Members.query(clause)));
    }
    return query.getMinimumNumberShouldMatch() == 0
        && deciding.size() == 1
        && deciding.get(0).isRequired()
        && add(Members.query(deciding.get(0)));
  }

  /** About how many matches there are, or 0 if Solr would find them as fast. */
  long estimate(SolrIndexSearcher searcher) throws IOException {
    long docs = estimate(searcher.getRawReader().leaves(), searcher.maxDoc());
    return mayMerge() || docs >= searcher.maxDoc() / DOCS_PER_MATCH ? docs : 0;
  }

  /** From one segment, since Solr looks the words up again if they turn out rare. */
  private long estimate(List<LeafReaderContext> leaves, int maxDoc) throws IOException {
    LeafReader largest =
        leaves.stream()
            .map(LeafReaderContext::reader)
            .max(Comparator.comparingInt(LeafReader::maxDoc))
            .orElse(null);
    long docs = 0;
    for (Term term : largest == null ? Set.<Term>of() : terms) {
      docs += largest.docFreq(term);
    }
    return docs == 0 ? 0 : (long) ((double) docs * maxDoc / largest.maxDoc());
  }

  private boolean mayMerge() {
    return terms.size() <= MOST_MERGED_TERMS;
  }

  /** The live ones, in the form that Solr would have chosen. */
  DocSet matches(SolrIndexSearcher searcher, long estimate, Session session) throws IOException {
    List<LeafReaderContext> leaves = searcher.getRawReader().leaves();
    int few = DocSetUtil.smallSetSize(searcher.maxDoc());
    DocSet merged = mayMerge() && estimate < few ? merged(leaves, few) : null;
    if (merged != null) {
      return merged;
    }
    FixedBitSet bits = new FixedBitSet(searcher.maxDoc());
    session.forEach(
        leaves.size(),
        (int) (estimate / DOCS_WORTH_A_THREAD),
        index -> add(postingsIn(leaves.get(index).reader()), leaves.get(index), bits.getBits()));
    if (searcher.getIndexReader().hasDeletions()) {
      bits.and(searcher.getLiveDocSet().getBits());
    }
    BitDocSet all = new BitDocSet(bits);
    return all.size() < few ? DocSetUtil.toSmallSet(all) : DocSetUtil.getDocSet(all, searcher);
  }

  /** Null if the postings turn out to be more than a few. */
  private DocSet merged(List<LeafReaderContext> leaves, int few) throws IOException {
    List<List<PostingsEnum>> postings = new ArrayList<>();
    for (LeafReaderContext leaf : leaves) {
      postings.add(postingsIn(leaf.reader()));
    }
    long docs = postings.stream().flatMap(List::stream).mapToLong(PostingsEnum::cost).sum();
    if (docs >= few) {
      return null;
    }
    MergedPostings merged = new MergedPostings((int) docs);
    for (LeafReaderContext leaf : leaves) {
      merged.add(leaf, postings.get(leaf.ord));
    }
    return merged.toDocSet();
  }

  private List<PostingsEnum> postingsIn(LeafReader segment) throws IOException {
    List<PostingsEnum> found = new ArrayList<>();
    for (Term term : terms) {
      Optional.ofNullable(segment.postings(term, PostingsEnum.NONE)).ifPresent(found::add);
    }
    return found;
  }

  /** Neighbouring segments share a word, so each fills bits of its own first. */
  private static void add(List<PostingsEnum> postings, LeafReaderContext leaf, long[] all)
      throws IOException {
    int shift = leaf.docBase % Long.SIZE;
    long[] own =
        new long[postings.isEmpty() ? 0 : FixedBitSet.bits2words(shift + leaf.reader().maxDoc())];
    for (PostingsEnum docs : postings) {
      set(own, docs, shift);
    }
    synchronized (all) {
      for (int word = 0; word < own.length; word++) {
        all[leaf.docBase / Long.SIZE + word] |= own[word];
      }
    }
  }

  private static void set(long[] words, PostingsEnum docs, int shift) throws IOException {
    for (int doc = docs.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = docs.nextDoc()) {
      words[(doc + shift) >> 6] |= 1L << (doc + shift);
    }
  }
}
