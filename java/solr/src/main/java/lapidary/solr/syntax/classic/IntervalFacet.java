package lapidary.solr.syntax.classic;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Cutter;
import lapidary.lucene.engine.plan.KeyRange;
import lapidary.lucene.engine.plan.Level;
import lapidary.lucene.engine.plan.Shape;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import lapidary.solr.schema.Interval;
import lapidary.solr.search.Counting;
import lapidary.solr.search.ResultKey;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.common.params.GroupParams;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.request.IntervalFacets;
import org.apache.solr.search.DocSet;
import org.apache.solr.search.SyntaxError;

/** Counts by intervals of one field, of numbers or of text. They may overlap. */
final class IntervalFacet extends ClassicFacet {
  private final FacetField field;

  /** In Solr's order, which is by their starts. */
  private final List<String> keys = new ArrayList<>();

  private final List<KeyRange> ranges = new ArrayList<>();
  private final Level level = new Level();
  private final Shape shape = Shape.ofPivot(List.of(level));

  IntervalFacet(FacetParam param, ResponseBuilder rb) throws IOException {
    super(param, rb);
    SolrParams params = SolrParams.wrapDefaults(param.local, param.global);
    SolrFallback.when(isSolrs() && params.getBool(GroupParams.GROUP_FACET, false), "group.facet");
    field = new FacetField(rb.req.getSchema(), param.type, param.value);
    SolrFallback.when(
        field.isEnum() || field.isMultiValued() != field.schemaField.multiValued(),
        "intervals of this field type");
    String[] texts = params.required().getFieldParams(param.value, FacetParams.FACET_INTERVAL_SET);
    try {
      // On no documents this only checks the intervals, and names them.
      new IntervalFacets(field.schemaField, rb.req.getSearcher(), DocSet.empty(), texts, params)
          .forEach(interval -> keys.add(interval.getKey()));
    } catch (SyntaxError e) {
      throw new SolrFallback(e.getMessage());
    }
    Arrays.stream(texts)
        .map(text -> Interval.parse(withoutLocalParams(text.trim())))
        .sorted(
            Comparator.comparing(
                    (Interval one) -> key(one.lower),
                    Comparator.nullsFirst(Comparator.naturalOrder()))
                .thenComparing(one -> one.lower != null && !one.includesLower))
        .forEach(
            one ->
                ranges.add(
                    new KeyRange(
                        key(one.lower), one.includesLower, key(one.upper), one.includesUpper)));
  }

  /** Solr takes the first brace without a backslash for their end, whether it is quoted or not. */
  private static String withoutLocalParams(String text) {
    return text.replaceFirst("(?s)^\\{!.*?(?<!\\\\)}", "");
  }

  private BytesRef key(String end) {
    return end == null ? null : field.key(end);
  }

  @Override
  String section() {
    return "facet_intervals";
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  Stream<FacetField> countedFields() {
    return Stream.of(field);
  }

  @Override
  void addSettings(ResultKey inputs) {
    inputs.add(KeyRange.encode(ranges));
  }

  @Override
  Sources sources(Counting counting, Tally tally, Demand demand) throws IOException {
    return new Sources(tally).cut(level, Cutter.byRanges(field.columns(counting, demand), ranges));
  }

  @Override
  public Object result(Bucket root) {
    NamedList<Number> counts = new SimpleOrderedMap<>();
    root.children.forEach(
        range -> counts.add(keys.get(Cutter.index(range.key)), count(range.count)));
    return counts;
  }
}
