package lapidary.solr.facet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Detail;
import lapidary.lucene.engine.DetailShape;
import lapidary.lucene.engine.DetailValue;
import lapidary.lucene.engine.Shape;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Errors;
import lapidary.solr.host.Limits;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.ShardBrief;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.StatsField;
import org.apache.solr.search.QParser;
import org.apache.solr.search.SyntaxError;

/** The queries, ranges and statistics that a pivot has under each bucket, in that order. */
final class PivotDetails {
  private final List<String> queryKeys = new ArrayList<>();
  private final List<Query> queries = new ArrayList<>();
  private final List<RangeFacet> ranges = new ArrayList<>();
  private final List<FieldStats> stats = new ArrayList<>();

  PivotDetails(FacetParam pivot, ResponseBuilder rb, Limits limits) {
    for (FacetParam query : pivot.taggedAs("query", FacetParams.FACET_QUERY)) {
      PassOn.when(new Options(query, "").isGrouped(), "group.facet");
      // A query's text includes its local parameters, and so does its usual key.
      queryKeys.add(query.local.get(CommonParams.OUTPUT_KEY, query.text));
      try {
        queries.add(
            Objects.requireNonNullElse(
                QParser.getParser(query.text, rb.req).getQuery(), new MatchNoDocsQuery()));
      } catch (SyntaxError e) {
        throw Errors.unparsable(query.type, query.text, e);
      }
    }
    String[] rangeTypes =
        pivot.isChild()
            ? new String[] {"facet.range", "child.facet.range"}
            : new String[] {"facet.range"};
    for (FacetParam range : pivot.taggedAs("range", rangeTypes)) {
      PassOn.when(
          "dv".equalsIgnoreCase(new Options(range, "").text("range.method", "")),
          "facet.range.method=dv");
      PassOn.when(new Options(range, "").isGrouped(), "group.facet");
      ranges.add(new RangeFacet(range, rb.req, limits));
    }
    if (ShardBrief.hasStats(rb.req.getParams())) {
      for (FacetParam field : pivot.taggedAs(StatsParams.STATS, StatsParams.STATS_FIELD)) {
        stats.add(new FieldStats(new StatsField(rb, field.text), rb.req));
      }
    }
  }

  Stream<FacetField> fields() {
    return Stream.concat(
        ranges.stream().flatMap(RangeFacet::fields),
        stats.stream().flatMap(one -> Stream.ofNullable(one.field)));
  }

  void addTo(Shape shape) {
    queries.forEach(query -> shape.with(DetailShape.ofCounts(1)));
    ranges.forEach(range -> shape.with(DetailShape.ofCounts(range.ranges.size())));
    stats.forEach(field -> shape.with(field.shape()));
  }

  List<Detail> load(Counting counting, Demand demand) throws IOException {
    List<Detail> details = new ArrayList<>();
    for (Query query : queries) {
      details.add(Detail.ofQuery(counting.matching(query)));
    }
    for (RangeFacet range : ranges) {
      details.add(Detail.ofRanges(range.ranges.cutter(counting, demand)));
    }
    for (FieldStats field : stats) {
      details.add(field.detail(counting, demand));
    }
    return details;
  }

  boolean hasPercentiles() {
    return stats.stream().anyMatch(FieldStats::hasPercentiles);
  }

  /** The range buckets under each pivot bucket. */
  long rangeBuckets() {
    return ranges.stream().mapToLong(range -> range.ranges.size()).sum();
  }

  void addCounts(NamedList<Object> shown, Bucket bucket) {
    Iterator<DetailValue> values = bucket.details.iterator();
    if (!queries.isEmpty()) {
      NamedList<Object> counts = new SimpleOrderedMap<>();
      queryKeys.forEach(key -> counts.add(key, Facet.count(values.next().counts[0])));
      shown.add("queries", counts);
    }
    if (!ranges.isEmpty()) {
      NamedList<Object> counts = new SimpleOrderedMap<>();
      ranges.forEach(
          range ->
              counts.add(
                  range.param.key, range.ranges.result(values.next().counts, range.minCount)));
      shown.add("ranges", counts);
    }
  }

  void addStats(NamedList<Object> shown, Bucket bucket) {
    if (!stats.isEmpty() && bucket.count > 0) {
      Iterator<DetailValue> values = bucket.details.listIterator(queries.size() + ranges.size());
      Map<String, Object> byKey = new LinkedHashMap<>();
      stats.forEach(field -> byKey.put(field.key(), field.result(values.next())));
      shown.add("stats", FieldStats.section(byKey));
    }
  }
}
