package lapidary.solr.blockjoin;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import lapidary.solr.compat.SolrInternals;
import org.apache.lucene.index.IndexReaderContext;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.ReaderUtil;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.QueryBitSetProducer;
import org.apache.lucene.search.join.ToParentBlockJoinSortField;
import org.apache.lucene.util.BitSet;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.SolrRequestInfo;
import org.apache.solr.schema.IndexSchema;
import org.apache.solr.search.CollapsingQParserPlugin;
import org.apache.solr.search.SortSpec;

/** Makes {@code childfield} go by the counted children, wherever it orders or picks hits. */
final class ChildSort {
  private ChildSort() {}

  /** Takes what turns a sort's own child query into that of the counted children. */
  static void narrow(ResponseBuilder search, UnaryOperator<Query> counted) {
    List<SortSpec> sorts = new ArrayList<>();
    sorts.add(search.getSortSpec());
    if (search.grouping()) {
      sorts.add(search.getGroupingSpec().getGroupSortSpec());
      sorts.add(search.getGroupingSpec().getWithinGroupSortSpec());
    }
    for (Query filter : Objects.requireNonNullElse(search.getFilters(), List.<Query>of())) {
      if (filter instanceof CollapsingQParserPlugin.CollapsingPostFilter) {
        sorts.add(SolrInternals.sortOf((CollapsingQParserPlugin.CollapsingPostFilter) filter));
      }
    }
    for (SortSpec spec : sorts) {
      if (spec != null
          && spec.getSort() != null
          && Arrays.stream(spec.getSort().getSort()).anyMatch(ChildSort::isSolrs)) {
        SortField[] fields =
            Arrays.stream(spec.getSort().getSort())
                .map(
                    field ->
                        isSolrs(field)
                            ? narrowed(
                                (ToParentBlockJoinSortField) field, search.req.getSchema(), counted)
                            : field)
                .toArray(SortField[]::new);
        spec.setSortAndFields(new Sort(fields), spec.getSchemaFields());
      }
    }
  }

  /** Grouping may share one sort with the request, and that is narrowed only once. */
  private static boolean isSolrs(SortField field) {
    return field instanceof ToParentBlockJoinSortField
        && SolrInternals.childrenOf((ToParentBlockJoinSortField) field)
            instanceof QueryBitSetProducer;
  }

  private static SortField narrowed(
      ToParentBlockJoinSortField sort, IndexSchema schema, UnaryOperator<Query> counted) {
    Query own = ((QueryBitSetProducer) SolrInternals.childrenOf(sort)).getQuery();
    return SolrInternals.withChildren(
        sort, schema.getField(sort.getField()), new LiveMatches(counted.apply(own)));
  }

  /**
   * It becomes a part of a key in Solr's result cache, and so holds neither bits nor a searcher.
   */
  private static final class LiveMatches implements BitSetProducer {
    private final Query query;

    LiveMatches(Query query) {
      this.query = query;
    }

    @Override
    public BitSet getBitSet(LeafReaderContext segment) throws IOException {
      IndexSearcher searcher = searcherOf(ReaderUtil.getTopLevelContext(segment));
      Scorer matches =
          searcher
              .createWeight(searcher.rewrite(query), ScoreMode.COMPLETE_NO_SCORES, 1)
              .scorer(segment);
      if (matches == null) {
        return null;
      }
      FixedBitSet bits = new FixedBitSet(segment.reader().maxDoc());
      Bits live = segment.reader().getLiveDocs();
      DocIdSetIterator docs = matches.iterator();
      for (int doc = docs.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = docs.nextDoc()) {
        if (live == null || live.get(doc)) {
          bits.set(doc);
        }
      }
      return bits;
    }

    /** Solr's own has the filters in its cache. */
    private static IndexSearcher searcherOf(IndexReaderContext index) {
      SolrRequestInfo info = SolrRequestInfo.getRequestInfo();
      if (info != null && info.getReq().getSearcher().getTopReaderContext() == index) {
        return info.getReq().getSearcher();
      }
      IndexSearcher plain = new IndexSearcher(index);
      plain.setQueryCache(null);
      return plain;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof LiveMatches && query.equals(((LiveMatches) other).query);
    }

    @Override
    public int hashCode() {
      return query.hashCode();
    }
  }
}
