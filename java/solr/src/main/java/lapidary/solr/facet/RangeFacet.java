package lapidary.solr.facet;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Level;
import lapidary.lucene.engine.Shape;
import lapidary.lucene.engine.Sources;
import lapidary.lucene.engine.Tally;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Limits;
import org.apache.solr.request.SolrQueryRequest;

/** Counts by ranges of one field. */
final class RangeFacet extends Facet {
  final FieldRanges ranges;
  final int minCount;

  RangeFacet(FacetParam param, SolrQueryRequest request, Limits limits) {
    super(param);
    Options options = new Options(param, param.value);
    FacetField field = new FacetField(request.getSchema(), param.type, param.value);
    ranges =
        FieldRanges.parse(
            request, limits, field, param.type + ".", option -> options.texts("range." + option));
    minCount = options.integer("mincount", 0);
  }

  @Override
  public String section() {
    return "facet_ranges";
  }

  @Override
  public Shape shape() {
    return Shape.ofPivot(List.of(new Level()));
  }

  @Override
  Stream<FacetField> fields() {
    return Stream.of(ranges.field);
  }

  @Override
  Sources sources(Counting counting, Tally tally, Demand demand) throws IOException {
    return Sources.ofPivot(tally, List.of(ranges.cutter(counting, demand)));
  }

  @Override
  public Object result(Bucket root) {
    return ranges.result(
        root.children.stream().mapToLong(range -> range.count).toArray(), minCount);
  }
}
