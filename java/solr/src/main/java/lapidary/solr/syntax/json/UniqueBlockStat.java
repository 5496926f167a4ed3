package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.docs.Blocks;
import lapidary.lucene.engine.docs.Docs;
import lapidary.lucene.engine.plan.BlocksRecorder;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Order;
import lapidary.lucene.engine.plan.Recorder;
import lapidary.solr.compat.SolrInternals;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.search.Counting;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.schema.FieldType;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.search.QueryContext;
import org.apache.solr.search.SolrIndexSearcher;
import org.apache.solr.search.facet.FieldUtil;
import org.apache.solr.search.facet.UniqueBlockAgg;
import org.apache.solr.search.facet.UniqueBlockQueryAgg;
import org.apache.solr.search.join.BlockJoinParentQParser;

/** {@code uniqueBlock}, by a query for the parents or by a field such as {@code _root_}. */
final class UniqueBlockStat extends Stat {
  private final BitSetProducer parents;
  private final SchemaField rootField;
  private final BlocksRecorder recorder = new BlocksRecorder();

  UniqueBlockStat(UniqueBlockAgg parsed, FacetTraits found) {
    SolrQueryRequest request = found.request;
    if (parsed instanceof UniqueBlockQueryAgg) {
      parents =
          BlockJoinParentQParser.getCachedBitSetProducer(
              request, SolrInternals.parentsOf((UniqueBlockQueryAgg) parsed));
      rootField = null;
      found.inputs.addQuery(SolrInternals.parentsOf((UniqueBlockQueryAgg) parsed));
    } else {
      parents = null;
      found.inputs.add(parsed.getArg());
      rootField = request.getSchema().getField(parsed.getArg());
      FieldType type = rootField.getType();
      SolrFallback.when(
          rootField.multiValued() || type.multiValuedFieldCache() || type.getNumberType() != null,
          "uniqueBlock on this kind of field");
    }
  }

  @Override
  Recorder<?> recorder() {
    return recorder;
  }

  @Override
  void bind(Context context) throws IOException {
    recorder.bind(context.sources, blocks(context.counting));
  }

  @Override
  Object value(Bucket bucket, boolean swept) {
    return bucket.get(recorder);
  }

  @Override
  Order order(boolean swept, boolean descending) {
    return recorder.order(descending);
  }

  private Blocks blocks(Counting counting) throws IOException {
    if (parents != null) {
      return Blocks.of(counting.session, parents);
    }
    Blocks blocks =
        Blocks.of(
            counting.session,
            List.of(UniqueBlockStat.class, rootField.getName()),
            () -> endsOfRuns(counting));
    SolrFallback.when(
        blocks == null, "uniqueBlock on a field whose values are not one run of documents each");
    return blocks;
  }

  /**
   * The last live document of each value, or null unless each live document is in its value's one
   * run.
   */
  private Docs endsOfRuns(Counting counting) throws IOException {
    SolrIndexSearcher searcher = counting.searcher;
    SortedDocValues roots =
        FieldUtil.getSortedDocValues(QueryContext.newContext(searcher), rootField, null);
    FixedBitSet ends = new FixedBitSet(searcher.maxDoc());
    FixedBitSet seen = new FixedBitSet(roots.getValueCount());
    for (LeafReaderContext leaf : searcher.getIndexReader().leaves()) {
      Bits live = leaf.reader().getLiveDocs();
      int previousRoot = -1;
      int previousDoc = -1;
      for (int doc = leaf.docBase; doc < leaf.docBase + leaf.reader().maxDoc(); doc++) {
        if (doc % 65536 == 0) {
          counting.session.check();
        }
        if (live != null && !live.get(doc - leaf.docBase)) {
          continue;
        }
        if (!roots.advanceExact(doc)) {
          return null;
        }
        if (roots.ordValue() == previousRoot) {
          ends.clear(previousDoc);
        } else if (seen.getAndSet(roots.ordValue())) {
          return null;
        }
        ends.set(doc);
        previousRoot = roots.ordValue();
        previousDoc = doc;
      }
    }
    return Docs.of(counting.session, ends);
  }
}
