package lapidary.solr.syntax.json;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import lapidary.lucene.engine.Wire.Exactness;
import org.apache.solr.common.params.SolrParams;
import org.apache.solr.search.facet.AggValueSource;
import org.apache.solr.search.facet.FacetRequest;
import org.apache.solr.search.facet.PercentileAgg;
import org.apache.solr.search.facet.RelatednessAgg;
import org.apache.solr.search.facet.UniqueAgg;

/**
 * How exact a top-level facet or function must be across shards, and so whether it needs our
 * merger.
 */
final class WantedExactness {
  private final SolrParams params;
  private final Set<Exactness> wanted = EnumSet.noneOf(Exactness.class);

  /** A facet that is still to be read, with the {@code exact} of the nearest one around it. */
  private static final class Open {
    final FacetRequest facet;
    final Object json;
    final Boolean exact;

    Open(FacetRequest facet, Object json, Boolean exact) {
      this.facet = facet;
      this.json = json;
      this.exact = exact;
    }
  }

  private WantedExactness(SolrParams params) {
    this.params = params;
  }

  /**
   * The most that is asked of any part that Solr's coordinator may get wrong: terms, {@code
   * unique}, percentiles, relatedness and a repeated range. It needs no stack, however deep the
   * request is.
   */
  static Exactness of(FacetRequest root, String key, Object json, SolrParams params) {
    WantedExactness all = new WantedExactness(params);
    all.add(root.getFacetStats().get(key), null);
    Deque<Open> open = new ArrayDeque<>();
    if (root.getSubFacets().containsKey(key) && json != null) {
      open.push(new Open(root.getSubFacets().get(key), json, null));
    }
    while (!open.isEmpty()) {
      Open next = open.pop();
      Map<?, ?> settings = SubFacet.settings(next.json);
      Boolean exact =
          settings.get("exact") instanceof Boolean ? (Boolean) settings.get("exact") : next.exact;
      if (next.facet instanceof org.apache.solr.search.facet.FacetField) {
        all.addField(String.valueOf(TermsSettings.fieldName(settings)), exact);
      } else if (RangeSettings.repeatsLabel(settings)) {
        all.addField("", exact);
      }
      next.facet.getFacetStats().values().forEach(stat -> all.add(stat, exact));
      next.facet
          .getSubFacets()
          .forEach(
              (name, sub) ->
                  open.push(new Open(sub, ((Map<?, ?>) settings.get("facet")).get(name), exact)));
    }
    return Stream.of(Exactness.ON, Exactness.BOUNDED)
        .filter(all.wanted::contains)
        .findFirst()
        .orElse(Exactness.OFF);
  }

  private void add(AggValueSource stat, Boolean exact) {
    // That of blocks is a subclass, whose figures add up.
    if (stat != null && stat.getClass() == UniqueAgg.class) {
      addField(((UniqueAgg) stat).getArg(), exact);
    } else if (stat instanceof PercentileAgg || stat instanceof RelatednessAgg) {
      addField("", exact);
    }
  }

  private void addField(String field, Boolean own) {
    Boolean exact = own != null ? own : params.getFieldBool(field, "facet.exact");
    wanted.add(exact == null ? Exactness.BOUNDED : exact ? Exactness.ON : Exactness.OFF);
  }
}
