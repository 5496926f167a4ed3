package lapidary.solr.syntax.json;

import java.text.ParseException;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.lucene.engine.plan.KeyRange;
import lapidary.lucene.engine.values.IndexField;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import lapidary.solr.schema.Interval;
import lapidary.solr.schema.NumberKind;
import org.apache.solr.common.params.FacetParams.FacetRangeInclude;
import org.apache.solr.common.params.FacetParams.FacetRangeOther;

/** The ranges of a range facet, worked out as Solr does. Whatever Solr would refuse falls back. */
final class RangeSettings {
  final FacetField field;

  /** Those of the buckets, and then those of {@link #others}. */
  final List<KeyRange> ranges = new ArrayList<>();

  /** The value that each bucket shows. */
  final List<Object> labels = new ArrayList<>();

  final List<FacetRangeOther> others = new ArrayList<>();

  /** Where the last bucket ends, if a shard has to tell that. Else null. */
  String actualEnd;

  /** Whether Solr includes the last bucket's end only when it refines. */
  boolean refinesAnotherEnd;

  private final NumberKind kind;
  private final boolean hasGap;

  RangeSettings(Map<?, ?> json, FacetTraits found) {
    field = found.field(json.get("field"));
    kind = field.numbers;
    SolrFallback.when(kind == null || field.isEnum(), "ranges of this field type");
    hasGap = json.get("ranges") == null;
    try {
      if (hasGap) {
        addSteps(json, found);
      } else {
        SolrFallback.when(
            !(json.get("ranges") instanceof List)
                || Stream.of("start", "end", "gap").anyMatch(name -> json.get(name) != null),
            "malformed ranges");
        ((List<?>) json.get("ranges")).forEach(this::addListed);
      }
    } catch (IllegalArgumentException
        | ParseException
        | DateTimeException
        | ArithmeticException e) {
      throw new SolrFallback("a range that does not suit the field: " + e.getMessage());
    }
  }

  private void addSteps(Map<?, ?> json, FacetTraits found) throws ParseException {
    Set<FacetRangeInclude> include =
        FacetRangeInclude.parseParam(
            json.get("include") == null
                ? null
                : FacetTraits.strings(json.get("include"), false).toArray(new String[0]));
    boolean lower = include.contains(FacetRangeInclude.LOWER);
    boolean upper = include.contains(FacetRangeInclude.UPPER);
    boolean edge = include.contains(FacetRangeInclude.EDGE);
    boolean outer = include.contains(FacetRangeInclude.OUTER);
    boolean isHard = Boolean.TRUE.equals(json.get("hardend"));
    long start = parse(json.get("start").toString());
    long end = parse(json.get("end").toString());
    long low = start;
    while (low < end) {
      long next = kind.plus(low, json.get("gap").toString());
      long high = isHard ? Math.min(next, end) : next;
      SolrFallback.when(high <= low || kind.isNan(high), "a gap that leads nowhere");
      found.limits.spendListedRange();
      labels.add(kind.value(low));
      add(low, lower || (edge && low == start), high, upper || (edge && high == end));
      low = high;
    }
    long last = labels.isEmpty() ? end : low;
    refinesAnotherEnd = edge && !upper && last != end;
    Set<FacetRangeOther> wanted =
        FacetTraits.strings(json.get("other"), false).stream()
            .map(FacetRangeOther::get)
            .collect(Collectors.toSet());
    for (FacetRangeOther other :
        List.of(FacetRangeOther.BEFORE, FacetRangeOther.AFTER, FacetRangeOther.BETWEEN)) {
      if (wanted.contains(FacetRangeOther.NONE)
          || !(wanted.contains(other) || wanted.contains(FacetRangeOther.ALL))) {
        continue;
      } else if (other == FacetRangeOther.BEFORE) {
        add(null, false, start, outer || !(lower || edge));
      } else if (other == FacetRangeOther.AFTER) {
        add(last, outer || !(upper || edge), null, false);
      } else {
        add(start, lower || edge, last, upper || edge);
      }
      others.add(other);
      actualEnd =
          found.isShard && !isHard && other != FacetRangeOther.BEFORE ? kind.label(last) : null;
    }
  }

  private void addListed(Object item) {
    SolrFallback.when(!(item instanceof Map), "malformed ranges");
    Map<?, ?> json = (Map<?, ?>) item;
    Interval interval;
    if (json.containsKey("range")) {
      Object key = json.get("key");
      SolrFallback.when(
          !(json.get("range") instanceof String) || !(key == null || key instanceof String),
          "malformed ranges");
      interval = Interval.parse(label(json));
    } else {
      String from = Objects.toString(json.get("from"), "*");
      String to = Objects.toString(json.get("to"), "*");
      interval =
          new Interval(
              from, flag(json, "inclusive_from", true), to, flag(json, "inclusive_to", false));
    }
    labels.add(label(json));
    Long low = interval.lower == null ? null : (Long) parse(interval.lower);
    Long high = interval.upper == null ? null : (Long) parse(interval.upper);
    SolrFallback.when(
        low != null && high != null && low > high, "a range that ends before it starts");
    add(low, interval.includesLower, high, interval.includesUpper);
  }

  private static String label(Map<?, ?> listed) {
    return listed.containsKey("range")
        ? String.valueOf(listed.get("range")).trim()
        : (Boolean.FALSE.equals(listed.get("inclusive_from")) ? "(" : "[")
            + Objects.toString(listed.get("from"), "*")
            + ","
            + Objects.toString(listed.get("to"), "*")
            + (Boolean.TRUE.equals(listed.get("inclusive_to")) ? "]" : ")");
  }

  /** Whether a facet lists a range twice. Solr's coordinator adds such buckets up. */
  static boolean repeatsLabel(Map<?, ?> json) {
    Set<String> seen = new HashSet<>();
    return json.get("ranges") instanceof List
        && ((List<?>) json.get("ranges"))
            .stream()
                .anyMatch(range -> range instanceof Map && !seen.add(label((Map<?, ?>) range)));
  }

  private static boolean flag(Map<?, ?> json, String name, boolean fallback) {
    Object value = Objects.requireNonNullElse(json.get(name), fallback);
    SolrFallback.when(!(value instanceof Boolean), "malformed ranges");
    return (Boolean) value;
  }

  private long parse(String text) {
    long sortable = kind.parse(text);
    SolrFallback.when(kind.isNan(sortable), "a range that ends at NaN");
    return sortable;
  }

  private void add(Long low, boolean includesLow, Long high, boolean includesHigh) {
    ranges.add(
        field.queried(
            low == null ? null : IndexField.key(low),
            includesLow,
            high == null ? null : IndexField.key(high),
            includesHigh));
  }

  /** The bucket that a coordinator names by its value. */
  int indexOf(Object value) {
    int index = labels.indexOf(hasGap ? kind.value(parse(value.toString())) : value);
    SolrFallback.when(index < 0, "the refinement of an unknown range");
    return index;
  }
}
