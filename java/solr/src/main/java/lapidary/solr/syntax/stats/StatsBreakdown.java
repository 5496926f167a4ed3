package lapidary.solr.syntax.stats;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Cutter;
import lapidary.lucene.engine.plan.FirstDocumentRecorder;
import lapidary.lucene.engine.plan.Level;
import lapidary.lucene.engine.plan.Node;
import lapidary.lucene.engine.plan.Sources;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import lapidary.solr.search.Counting;
import org.apache.solr.common.params.StatsParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.StatsField;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.schema.BoolField;
import org.apache.solr.schema.SchemaField;
import org.apache.solr.schema.StrField;

/** {@code stats.facet}: the same statistics again, for each value of other fields. */
final class StatsBreakdown {
  private final FieldStats stats;
  private final FirstDocumentRecorder first = new FirstDocumentRecorder();

  /** One for each field, in the order of the request. */
  private final List<Part> parts = new ArrayList<>();

  private static final class Part {
    final Level level = new Level();
    FacetField field;
    Node branch;
  }

  static List<String> fieldsOf(StatsField parsed, SolrQueryRequest request) {
    String[] names =
        request.getParams().getFieldParams(parsed.getOutputKey(), StatsParams.STATS_FACET);
    return names == null ? List.of() : List.of(names);
  }

  /** Adds a branch to the root for each field. */
  StatsBreakdown(StatsField parsed, FieldStats stats, Node root, SolrQueryRequest request) {
    this.stats = stats;
    for (String name : new LinkedHashSet<>(fieldsOf(parsed, request))) {
      Part part = new Part();
      part.field = new FacetField(request.getSchema(), StatsParams.STATS_FACET, name);
      requirePlain(parsed, part.field);
      part.level.minCount = 1;
      part.level.missing = true;
      part.branch = root.branch();
      stats.recorders().forEach(part.branch.cut(part.level).record(first)::record);
      parts.add(part);
    }
  }

  private static void requirePlain(StatsField parsed, FacetField by) {
    SchemaField measured = parsed.getSchemaField();
    Class<?> type = by.schemaField.getType().getClass();
    // Solr goes by the terms of such a field, and then by other rules.
    SolrFallback.when(
        measured != null && measured.multiValued() && !measured.getType().isPointField(),
        "stats.facet of a multi-valued field");
    SolrFallback.when(
        by.isMultiValued()
            || by.isEnum()
            || (by.numbers == null && type != StrField.class && type != BoolField.class),
        "stats.facet by this kind of field");
    SolrFallback.when(
        Arrays.stream(StatsField.Stat.values()).noneMatch(parsed::calculateStats),
        "stats.facet without a statistic");
  }

  boolean isEmpty() {
    return parts.isEmpty();
  }

  Stream<FacetField> fields() {
    return parts.stream().map(part -> part.field);
  }

  void bind(Sources sources, Counting counting, Demand demand) throws IOException {
    first.bind(sources);
    for (Part part : parts) {
      sources.cut(part.level, Cutter.byValue(part.field.load(counting, demand)));
    }
  }

  /** Solr lists fields and values in the order of hash maps, so ours are filled as its are. */
  void addTo(NamedList<Object> result, Bucket root) {
    Map<String, Object> byField = new HashMap<>();
    for (Part part : parts) {
      Map<String, Object> byValue = new HashMap<>();
      root.branch(part.branch).children.stream()
          .filter(bucket -> bucket.count > 0)
          .sorted(Comparator.comparing(bucket -> bucket.get(first)))
          .forEach(
              bucket ->
                  byValue.put(
                      bucket.key == null ? null : part.field.label(bucket.key),
                      stats.result(bucket)));
      byField.put(part.field.schemaField.getName(), listOf(byValue));
    }
    if (!parts.isEmpty()) {
      result.add("facets", listOf(byField));
    }
  }

  private static NamedList<Object> listOf(Map<String, Object> members) {
    NamedList<Object> list = new SimpleOrderedMap<>(members.size());
    members.forEach(list::add);
    return list;
  }
}
