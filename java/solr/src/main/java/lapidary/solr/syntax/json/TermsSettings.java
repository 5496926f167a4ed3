package lapidary.solr.syntax.json;

import java.util.Map;
import java.util.Objects;
import lapidary.lucene.engine.plan.Level;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.schema.SchemaField;

/**
 * The settings of a terms facet, as they take effect on this core. Solr has checked their types.
 */
final class TermsSettings {
  /** An order of buckets: by {@code count}, by {@code index}, or by a statistic's name. */
  static final class Sort {
    final String by;
    final boolean descending;

    private Sort(String by, boolean descending) {
      this.by = by;
      this.descending = descending;
    }

    boolean isByStat() {
      return !by.equals("count") && !by.equals("index");
    }
  }

  final FacetField field;
  final int offset;
  final int limit;
  final int minCount;
  final BytesRef prefix;
  final boolean missing;
  final boolean numBuckets;
  final boolean allBuckets;

  /** The order in which buckets are chosen. */
  final Sort sort;

  /** The order into which the chosen ones are put, or null. */
  final Sort resort;

  /** How many buckets are chosen, those before the offset included. Negative for all. */
  final int keep;

  /** Whether Solr computes all statistics in its first pass. */
  final boolean isSinglePass;

  /** Whether Solr counts in a hash table, where it does not sweep. */
  final boolean isHashed;

  /** Whether Solr counts with its {@code UnInvertedField}. */
  final boolean isUninverted;

  private final String prefixText;

  /** Whether Solr goes through the field's terms while it writes the response. */
  final boolean isStreamed;

  final boolean isShard;

  TermsSettings(Map<?, ?> json, boolean hasSubFacets, FacetTraits found) {
    isShard = found.isShard;
    field = found.field(fieldName(json));
    limit = number(json, "limit", 10, -1);
    offset = limit == 0 ? 0 : number(json, "offset", 0, 0);
    int requestedMinCount = number(json, "mincount", 1, 0);
    minCount = isShard ? Math.min(1, requestedMinCount) : requestedMinCount;
    prefixText = (String) json.get("prefix");
    prefix = new BytesRef(Objects.requireNonNullElse(prefixText, ""));
    missing = Boolean.TRUE.equals(json.get("missing"));
    numBuckets = Boolean.TRUE.equals(json.get("numBuckets"));
    allBuckets = Boolean.TRUE.equals(json.get("allBuckets"));

    SchemaField schemaField = field.schemaField;
    boolean isMulti = field.isMultiValued();
    Object method = Objects.requireNonNullElse(json.get("method"), "");

    SolrFallback.when(!field.isQueriedAsCounted(), "this field type");
    SolrFallback.when(
        field.numbers != null && (prefixText != null || requestedMinCount == 0),
        "a prefix or mincount:0 on numbers");
    Sort last = Objects.requireNonNullElse(sort(json.get("sort")), new Sort("count", true));
    Sort first = sort(json.get("prelim_sort"));
    Sort leading = first == null ? last : first;
    isStreamed =
        (method.equals("enum") || method.equals("stream"))
            && schemaField.indexed()
            && !schemaField.getType().isPointField()
            && !(allBuckets || numBuckets || missing)
            && (isShard || first == null)
            && leading.by.equals("index")
            && !leading.descending;
    SolrFallback.when(
        isStreamed
            && prefixText != null
            && !prefixText.equals(schemaField.getType().toInternal(prefixText)),
        "a prefix that the field's type rewrites");

    isUninverted = isMulti && !schemaField.hasDocValues() && !method.equals("dv");
    isHashed =
        !isStreamed
            && (field.numbers != null
                ? !isMulti || schemaField.getType().isPointField()
                : !isMulti
                    && method.equals("dvhash")
                    && requestedMinCount > 0
                    && prefixText == null);
    isSinglePass = limit == -1 && !hasSubFacets;
    sort = first == null || (isSinglePass && !isShard) ? last : first;
    resort = first == null || isSinglePass || isShard ? null : last;

    keep = limit < 0 ? -1 : keep(number(json, "overrequest", -1, -1));
  }

  static Object fieldName(Map<?, ?> json) {
    return json.get("field") != null ? json.get("field") : json.get("f");
  }

  /** Sets all but the orders. A shard leaves the offset to its coordinator, unless it streams. */
  void applyTo(Level level) {
    level.offset = resort != null || (isShard && !isStreamed) ? 0 : offset;
    level.limit = keep <= 0 ? keep : keep - level.offset;
    level.minCount = minCount;
    level.prefix = prefix;
    level.missing = missing;
    if (resort != null) {
      level.resort = new Level();
      level.resort.offset = offset;
      level.resort.limit = limit;
    }
  }

  /** Finds the documents that have a value with the prefix. Null if there is no prefix. */
  Query prefixQuery() {
    SchemaField schemaField = field.schemaField;
    return prefixText == null
        ? null
        : schemaField.getType().getPrefixQuery(null, schemaField, prefixText);
  }

  private int keep(int overrequest) {
    int wanted = limit;
    if (overrequest > 0 && (isShard || resort != null)) {
      wanted += overrequest;
    } else if (isShard && overrequest == -1 && offset < 10 && !sort.by.equals("index")) {
      wanted = (int) (limit * 1.1 + 4);
    }
    return wanted == 0 ? 0 : offset + wanted;
  }

  private static int number(Map<?, ?> json, String name, int fallback, int least) {
    long value = json.get(name) == null ? fallback : ((Number) json.get(name)).longValue();
    SolrFallback.when(value < least || value > 1 << 29, name + ":" + value);
    return (int) value;
  }

  private static Sort sort(Object json) {
    if (json instanceof Map) {
      return ((Map<?, ?>) json)
          .entrySet().stream()
              .findFirst()
              .map(
                  entry ->
                      new Sort((String) entry.getKey(), entry.getValue().toString().equals("desc")))
              .orElse(null);
    }
    String text = (String) json;
    if (text != null && (text.endsWith(" asc") || text.endsWith(" desc"))) {
      return new Sort(text.substring(0, text.lastIndexOf(' ')), text.endsWith(" desc"));
    }
    return text == null ? null : new Sort(text, !text.equals("index"));
  }
}
