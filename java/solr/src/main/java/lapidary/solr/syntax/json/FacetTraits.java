package lapidary.solr.syntax.json;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.lucene.engine.Wire.Exactness;
import lapidary.solr.domain.ProductKey;
import lapidary.solr.request.Limits;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import lapidary.solr.search.ResultKey;
import org.apache.solr.common.util.StrUtils;
import org.apache.solr.request.SolrQueryRequest;

/** The context in which a top-level JSON facet is parsed, and what was found while parsing it. */
final class FacetTraits {
  final SolrQueryRequest request;
  final Limits limits;

  /** Whether buckets are chosen and written for Solr's coordinator. */
  final boolean isShard;

  /** Whether it goes through our merger, and so is read as on a single core. */
  boolean isMerged;

  /** That of all its levels, where it is merged. */
  Exactness exactness = Exactness.OFF;

  /** Null without {@code facet.per}. */
  ProductKey key;

  final Set<String> excludedTags = new HashSet<>();

  final List<FacetField> fields = new ArrayList<>();

  /** What the facet's text has turned out to mean: its queries, and the ends of its ranges. */
  final ResultKey inputs = new ResultKey();

  /** The {@code excludeTags} of each facet that has some, but for the top-level one. */
  final List<Set<String>> liftedBelow = new ArrayList<>();

  /** Those of the top-level facet. */
  Set<String> liftedAtTop = Set.of();

  /** The keys of the statistics that come from sums. */
  final Set<String> sums = new HashSet<>();

  /** Whether some documents outside a bucket's domain are narrowed to the bucket. */
  boolean narrows;

  /** Whether a shard may add to what lies under a bucket in which it has no document. */
  boolean looksBeyond;

  boolean hasQueryDomain;
  boolean hasBackground;
  boolean hasBlocks;
  boolean hasPercentiles;

  /** Whether Solr would find some buckets only while it writes the response. */
  boolean isStreamed;

  /** Whether a field without docValues is read, for which Solr would only search its terms. */
  boolean uninverts;

  /** How many facets enclose the one that is being read. */
  int depth;

  /** How many of those have a list of buckets. */
  int lists;

  FacetTraits(SolrQueryRequest request, Limits limits, boolean isShard) {
    this.request = request;
    this.limits = limits;
    this.isShard = isShard;
  }

  FacetField field(Object name) {
    SolrFallback.when(!(name instanceof String), "no field");
    FacetField field = new FacetField(request.getSchema(), JsonFacets.TYPE, (String) name);
    SolrFallback.when(field.isEnum() && field.isMultiValued(), "a multi-valued enum");
    fields.add(field);
    return field;
  }

  /**
   * Falls back where Solr's answer has a quirk, so that the response matches. Not under {@code
   * facet.per}, which Solr cannot answer.
   */
  void fallBackForSolrQuirk(boolean condition, String reason) {
    SolrFallback.when(condition && key == null, reason);
  }

  /**
   * How many hashes of a set of distinct values a shard first sends our merger. A set that comes
   * only once can afford a sample whose estimate is as good as a sketch's.
   */
  int sampleSize() {
    return !isMerged ? 0 : lists == 0 ? 4096 : 256;
  }

  void noteQueried(FacetField field) {
    uninverts |= !field.schemaField.hasDocValues();
  }

  /** A list of strings, which may be written with commas. */
  static List<String> strings(Object json, boolean decodes) {
    if (json instanceof String) {
      return StrUtils.splitSmart((String) json, ",", decodes).stream()
          .map(String::trim)
          .collect(Collectors.toList());
    }
    List<?> items = Objects.requireNonNullElse((List<?>) json, List.of());
    SolrFallback.when(
        !items.stream().allMatch(String.class::isInstance), "a list with more than strings");
    return items.stream().map(String.class::cast).collect(Collectors.toList());
  }
}
