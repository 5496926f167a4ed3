package lapidary.solr.syntax.classic;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import lapidary.solr.host.FacetId;
import lapidary.solr.host.NamedLists;
import lapidary.solr.host.PassOn;
import lapidary.solr.host.Plugin;
import lapidary.solr.host.Report;
import lapidary.solr.host.Work;
import lapidary.solr.plan.CorePlan;
import org.apache.solr.common.params.FacetParams;
import org.apache.solr.handler.component.FacetComponent;
import org.apache.solr.handler.component.RangeFacetRequest;
import org.apache.solr.handler.component.ResponseBuilder;

/**
 * The queries, fields, ranges and intervals of a request. They are counted with the plan, and then
 * Solr's own component runs and is handed the results, so that it keeps its order, its errors and
 * its way with shards.
 */
final class SharedFacets {
  private final ResponseBuilder rb;
  private final Plugin plugin;
  private final CorePlan plan;
  private final List<FacetParam> ranges;
  private final List<FacetParam> heatmaps;

  /** Solr's own list, which it reads again when it counts. */
  private final List<RangeFacetRequest> solrsRanges;

  /** Offers the plan all but the {@code hidden} facets. */
  SharedFacets(
      ResponseBuilder rb,
      Plugin plugin,
      FacetParsers parsers,
      CorePlan plan,
      List<FacetId> hidden) {
    this.rb = rb;
    this.plugin = plugin;
    this.plan = plan;
    Function<String, List<FacetParam>> visible =
        type -> {
          List<FacetParam> facets = new ArrayList<>(parsers.sharedWithSolr(type));
          facets.removeAll(hidden);
          return facets;
        };
    for (FacetParam query : visible.apply(FacetParams.FACET_QUERY)) {
      plan.offer(query, () -> new QueryFacet(query, rb));
    }
    for (FacetParam field : visible.apply(FacetParams.FACET_FIELD)) {
      plan.offer(field, () -> FieldFacet.shared(field, rb));
    }
    ranges = visible.apply(FacetParams.FACET_RANGE);
    solrsRanges = solrsRanges(rb);
    for (FacetParam range : ranges) {
      plan.offer(range, () -> new RangeFacet(range, rb, listed(range)));
    }
    for (FacetParam interval : visible.apply(FacetParams.FACET_INTERVAL)) {
      plan.offer(interval, () -> new IntervalFacet(interval, rb));
    }
    heatmaps = visible.apply(FacetParams.FACET_HEATMAP);
  }

  private static List<RangeFacetRequest> solrsRanges(ResponseBuilder rb) {
    return FacetComponent.FacetContext.getFacetContext(rb.req).getAllRangeFacetRequests();
  }

  /** Solr has listed its ranges while it prepared, and does not read their parameters again. */
  static void hideRanges(ResponseBuilder rb, FacetParsers parsers, List<FacetId> hidden) {
    if (hidden.stream().anyMatch(facet -> facet.type.equals(FacetParams.FACET_RANGE))) {
      Iterator<FacetParam> ranges = parsers.sharedWithSolr(FacetParams.FACET_RANGE).iterator();
      for (Iterator<RangeFacetRequest> listed = solrsRanges(rb).iterator();
          listed.hasNext() && ranges.hasNext(); ) {
        listed.next();
        if (hidden.contains(ranges.next())) {
          listed.remove();
        }
      }
    }
  }

  /** Solr has listed them in the order of the parameters, unless those have changed since. */
  private RangeFacetRequest listed(FacetParam range) {
    RangeFacetRequest listed =
        solrsRanges.size() == ranges.size() ? solrsRanges.get(ranges.indexOf(range)) : null;
    PassOn.when(
        listed == null || !listed.getKey().equals(range.key),
        "ranges that another component has changed");
    return listed;
  }

  /** Solr has no hook for ranges, so those that are counted are out of its list while it runs. */
  void answer(Work solr) throws IOException {
    List<RangeFacetRequest> all = List.copyOf(solrsRanges);
    Map<Integer, Object> counted = new TreeMap<>();
    Map<FacetParam, PassOn> passedOn = new LinkedHashMap<>();
    for (FacetParam range : ranges) {
      try {
        counted.put(ranges.indexOf(range), plan.result(range));
      } catch (PassOn reason) {
        passedOn.put(range, reason);
      }
    }
    heatmaps.forEach(heatmap -> passedOn.put(heatmap, new PassOn("a heatmap")));
    counted.keySet().forEach(index -> solrsRanges.remove(all.get(index)));
    try {
      solr.run();
    } finally {
      counted.keySet().forEach(index -> solrsRanges.add(index, all.get(index)));
    }
    counted.forEach(
        (index, result) ->
            NamedLists.insert(
                FacetCounts.section(rb.rsp, "facet_ranges"),
                index,
                all.get(index).getKey(),
                result));
    passedOn.forEach(new Report(rb, plugin)::passedOn);
  }
}
