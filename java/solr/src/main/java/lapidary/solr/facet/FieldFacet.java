package lapidary.solr.facet;

import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Cutter;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Level;
import lapidary.lucene.engine.Shape;
import lapidary.lucene.engine.Sources;
import lapidary.lucene.engine.Tally;
import lapidary.solr.host.Counting;
import org.apache.solr.common.params.CommonParams;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.StrUtils;
import org.apache.solr.schema.IndexSchema;

/** Counts by the values of one field. */
final class FieldFacet extends Facet {
  final FacetField field;
  final Options options;
  final Level level;

  /** The values that {@code {!terms}} lists, or null. */
  final List<String> listed;

  private final Level.Order listedOrder;

  FieldFacet(FacetParam param, IndexSchema schema) {
    super(param);
    options = new Options(param, param.value);
    field = new FacetField(schema, param.type, param.value);
    boolean hasZeros = !param.isChild() && options.flag("zeros", true);
    level =
        options.level(param.isChild() ? -1 : 100, options.integer("mincount", hasZeros ? 0 : 1));
    field.checkTermOptions(level);
    String terms = param.local.get(CommonParams.TERMS);
    listed = terms == null ? null : StrUtils.splitSmart(terms, ",", true);
    // Solr takes the legacy spellings true and false for no order here.
    listedOrder =
        Set.of("count", "index").contains(options.text("sort", "")) ? options.order(null) : null;
    if (listed != null) {
      if (listedOrder == Level.Order.INDEX) {
        Collections.sort(listed);
      }
      level.listed = listed.stream().map(field::key).collect(Collectors.toList());
      level.missing = false;
    }
  }

  @Override
  public String section() {
    return "facet_fields";
  }

  @Override
  public Shape shape() {
    return Shape.ofPivot(List.of(level));
  }

  @Override
  Stream<FacetField> fields() {
    return Stream.of(field);
  }

  @Override
  Sources sources(Counting counting, Tally tally, Demand demand) throws IOException {
    if (isSolrs() && level.missing) {
      IndexHabits.checkMissing(field, counting.searcher);
    }
    return Sources.ofPivot(
        tally,
        List.of(
            Cutter.byValue(field.load(counting, demand.forLevel(level, field.numbers == null)))));
  }

  @Override
  public NamedList<Number> result(Bucket root) {
    return listed == null ? chosenCounts(root.children) : listedCounts(root.children);
  }

  private NamedList<Number> chosenCounts(List<Bucket> buckets) {
    NamedList<Number> counts = new NamedList<>(buckets.size());
    for (Bucket bucket : buckets) {
      counts.add(bucket.key == null ? null : field.label(bucket.key), count(bucket.count));
    }
    return counts;
  }

  /** Listed values keep the request's spelling, and its order among equal counts. */
  private NamedList<Number> listedCounts(List<Bucket> buckets) {
    Stream<Integer> places = IntStream.range(0, listed.size()).boxed();
    if (listedOrder == Level.Order.COUNT) {
      places = places.sorted(Comparator.comparingLong(place -> -buckets.get(place).count));
    }
    NamedList<Number> counts = new NamedList<>(listed.size());
    places.forEachOrdered(place -> counts.add(listed.get(place), count(buckets.get(place).count)));
    return counts;
  }
}
