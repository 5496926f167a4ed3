package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.plan.Ask;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Cutter;
import lapidary.lucene.engine.plan.KeyRange;
import lapidary.lucene.engine.plan.Level;
import lapidary.lucene.engine.plan.Node;
import lapidary.solr.request.SolrFallback;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.search.facet.FacetRequest;

/** A facet by ranges of one field, which follow a gap or are listed. */
final class RangeFacet extends SubFacet {
  private final RangeSettings settings;
  private final Level level = new Level();
  private final BucketContents contents;
  private final long minCount;

  RangeFacet(FacetRequest parsed, Map<?, ?> json, Node around, FacetTraits found) {
    super(parsed, json, around, found);
    settings = new RangeSettings(json, found);
    contents = BucketContents.of(parsed, json, node.cut(level), found);
    minCount =
        found.isShard || json.get("mincount") == null
            ? 0
            : ((Number) json.get("mincount")).longValue();
    // The buckets before, after and between are shown whatever their counts.
    level.minCount =
        settings.others.isEmpty() ? (int) Math.min(Math.max(minCount, 0), Integer.MAX_VALUE) : 0;
    found.noteQueried(settings.field);
    found.inputs.add(KeyRange.encode(settings.ranges));
  }

  @Override
  void bind(Context around) throws IOException {
    Context own = domain.bind(around, List.of(node));
    own.sources.cut(level, Cutter.byRanges(own.columns(settings.field), settings.ranges));
    contents.bind(own, own.inBucket(true).withCaching(Caching.NEVER));
  }

  @Override
  void ask(Ask around, Refinement refinement) {
    Ask ask = refinement.namesBuckets() ? Ask.only(node, false) : Ask.whole(node);
    if (refinement.namesBuckets()) {
      SolrFallback.when(settings.refinesAnotherEnd, "the refinement of ranges with include:edge");
      refined(refinement)
          .forEach((index, wanted) -> ask.name(Cutter.key(index), contents.ask(wanted)));
    }
    around.nameBranch(ask);
  }

  /** What is wanted of each range that is named, in the order of the reply. */
  private Map<Integer, Refinement> refined(Refinement refinement) {
    Map<Integer, Refinement> wanted = new LinkedHashMap<>();
    for (Map.Entry<Object, Refinement> bucket : refinement.buckets()) {
      SolrFallback.when(
          wanted.put(settings.indexOf(bucket.getKey()), bucket.getValue()) != null,
          "a bucket that is refined twice");
    }
    for (int other = 0; other < settings.others.size(); other++) {
      Refinement below = refinement.under(settings.others.get(other).toString());
      if (below != null && below.namesBuckets()) {
        wanted.put(settings.labels.size() + other, below);
      }
    }
    return wanted;
  }

  @Override
  NamedList<Object> write(Bucket around, Refinement refinement) {
    NamedList<Object> result = new SimpleOrderedMap<>();
    List<Object> buckets = new ArrayList<>();
    result.add("buckets", buckets);
    Map<Integer, Bucket> counted = new LinkedHashMap<>();
    around.branch(node).children.forEach(range -> counted.put(Cutter.index(range.key), range));
    boolean isRefined = refinement.namesBuckets();
    Map<Integer, Refinement> wanted = isRefined ? refined(refinement) : Map.of();
    for (int index : isRefined ? wanted.keySet() : counted.keySet()) {
      Bucket bucket = counted.get(index);
      Refinement below = wanted.getOrDefault(index, Refinement.NONE);
      NamedList<Object> shown = new SimpleOrderedMap<>();
      if (index >= settings.labels.size()) {
        result.add(
            settings.others.get(index - settings.labels.size()).toString(),
            contents.fill(shown, bucket, below));
      } else if (isRefined) {
        contents.fill(shown, bucket, below).add("val", settings.labels.get(index));
        buckets.add(shown);
      } else if (bucket.count >= minCount) {
        shown.add("val", settings.labels.get(index));
        buckets.add(contents.fill(shown, bucket, below));
      }
    }
    if (!isRefined && settings.actualEnd != null) {
      result.add("_actual_end", settings.actualEnd);
    }
    return result;
  }

  @Override
  double mostBuckets() {
    return settings.ranges.size() * (1 + contents.mostBuckets());
  }
}
