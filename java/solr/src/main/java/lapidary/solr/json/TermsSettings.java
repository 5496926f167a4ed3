package lapidary.solr.json;

import java.util.Map;
import java.util.Objects;
import lapidary.solr.facet.FacetField;
import lapidary.solr.host.PassOn;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.common.params.ShardParams;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.schema.EnumFieldType;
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

  /** How many buckets are chosen, those before the offset included. */
  final int keep;

  /** Whether Solr computes all statistics in its first pass. */
  final boolean isSinglePass;

  /** Whether Solr counts in a hash table, where it does not sweep. */
  final boolean isHashed;

  /** Whether Solr counts with its {@code UnInvertedField}. */
  final boolean isUninverted;

  private final String prefixText;

  TermsSettings(Map<?, ?> json, boolean hasSubFacets, SolrQueryRequest request) {
    boolean isShard = request.getParams().getBool(ShardParams.IS_SHARD, false);
    Object name = json.get("field") != null ? json.get("field") : json.get("f");
    PassOn.when(!(name instanceof String), "no field");
    field = new FacetField(request.getSchema(), "json.facet", (String) name);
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
    boolean isMulti = schemaField.multiValued() || schemaField.getType().multiValuedFieldCache();
    Object method = Objects.requireNonNullElse(json.get("method"), "");
    PassOn.when(method.equals("enum") || method.equals("stream"), "method:" + method);
    PassOn.when(!field.isQueriedAsCounted(), "this field type");
    PassOn.when(
        field.numbers != null && (prefixText != null || requestedMinCount == 0),
        "a prefix or mincount:0 on numbers");
    PassOn.when(isMulti && schemaField.getType() instanceof EnumFieldType, "a multi-valued enum");

    isUninverted = isMulti && !schemaField.hasDocValues() && !method.equals("dv");
    isHashed =
        field.numbers != null
            ? !isMulti || schemaField.getType().isPointField()
            : !isMulti && method.equals("dvhash") && requestedMinCount > 0 && prefixText == null;

    isSinglePass = limit == -1 && !hasSubFacets;
    Sort last = Objects.requireNonNullElse(sort(json.get("sort")), new Sort("count", true));
    Sort first = sort(json.get("prelim_sort"));
    sort = first == null || (isSinglePass && !isShard) ? last : first;
    resort = first == null || isSinglePass || isShard ? null : last;

    keep = limit < 0 ? Integer.MAX_VALUE - 1 : keep(number(json, "overrequest", -1, -1), isShard);
  }

  /** Finds the documents that have a value with the prefix. Null if there is no prefix. */
  Query prefixQuery() {
    SchemaField schemaField = field.schemaField;
    return prefixText == null
        ? null
        : schemaField.getType().getPrefixQuery(null, schemaField, prefixText);
  }

  private int keep(int overrequest, boolean isShard) {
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
    PassOn.when(value < least || value > 1 << 29, name + ":" + value);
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
