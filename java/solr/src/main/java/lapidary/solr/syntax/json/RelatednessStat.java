package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.List;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Order;
import lapidary.lucene.engine.plan.Recorder;
import lapidary.lucene.engine.plan.RelatednessRecorder;
import lapidary.lucene.engine.plan.Tally;
import lapidary.solr.compat.SolrInternals;
import lapidary.solr.request.SolrFallback;
import org.apache.lucene.search.Query;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.search.facet.RelatednessAgg;

/** {@code relatedness(foreground, background)}. */
final class RelatednessStat extends Stat {
  private final RelatednessAgg parsed;
  private final RelatednessRecorder recorder;
  private final boolean isShard;

  RelatednessStat(RelatednessAgg parsed, FacetTraits found) {
    this.parsed = parsed;
    recorder = new RelatednessRecorder(SolrInternals.minPopularityOf(parsed));
    isShard = found.isShard;
    found
        .inputs
        .addQuery(SolrInternals.foregroundOf(parsed))
        .addQuery(SolrInternals.backgroundOf(parsed));
    found.narrows = true;
    found.looksBeyond = true;
    found.hasBackground = true;
  }

  @Override
  Recorder<?> recorder() {
    return recorder;
  }

  @Override
  boolean canSweep() {
    return SolrInternals.sweeps(parsed);
  }

  @Override
  void bind(Context context) throws IOException {
    recorder.bind(
        context.sources,
        tally(
            context,
            SolrInternals.foregroundOf(parsed),
            context.buckets > 0 ? context.caching : Caching.WHEN_REPEATED),
        context.foregroundBuckets,
        tally(context, SolrInternals.backgroundOf(parsed), Caching.ALWAYS));
  }

  private static Tally tally(Context context, Query query, Caching usual) throws IOException {
    SolrFallback.when(query == null, "an empty query");
    return Tally.ofDocuments(context.matching(List.of(query)), context.cachingOf(query, usual));
  }

  @Override
  Object value(Bucket bucket, boolean swept) {
    RelatednessRecorder.Relatedness found = bucket.get(recorder);
    if (isShard) {
      NamedList<Object> counts = sizes(found.foregroundSize, found.backgroundSize);
      counts.add("foreground_count", found.foregroundCount);
      counts.add("background_count", found.backgroundCount);
      return counts;
    }
    NamedList<Object> value = new SimpleOrderedMap<>();
    value.add("relatedness", found.score(swept));
    value.add(
        "foreground_popularity",
        RelatednessAgg.roundTo5Digits((double) found.foregroundCount / found.backgroundSize));
    value.add(
        "background_popularity",
        RelatednessAgg.roundTo5Digits((double) found.backgroundCount / found.backgroundSize));
    return value;
  }

  @Override
  Object ofAllBuckets(Bucket all, boolean swept) {
    if (!isShard) {
      return null;
    }
    RelatednessRecorder.Relatedness found = all.get(recorder);
    NamedList<Object> implied =
        swept || all.count > 0 ? sizes(0, 0) : sizes(found.foregroundSize, found.backgroundSize);
    implied.add("implied", true);
    return implied;
  }

  private static NamedList<Object> sizes(long foreground, long background) {
    NamedList<Object> sizes = new SimpleOrderedMap<>();
    sizes.add("foreground_size", foreground);
    sizes.add("background_size", background);
    return sizes;
  }

  @Override
  Order order(boolean swept, boolean descending) {
    return recorder.order(swept, descending);
  }
}
