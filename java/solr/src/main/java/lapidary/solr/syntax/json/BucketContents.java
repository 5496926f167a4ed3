package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.lucene.engine.plan.Ask;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Node;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.search.facet.FacetQuery;
import org.apache.solr.search.facet.FacetRequest;

/** What each bucket of a facet holds: statistics, and further facets. */
final class BucketContents {
  /** In the order of the request. */
  final Map<String, Stat> stats = new LinkedHashMap<>();

  final Map<String, SubFacet> facets = new LinkedHashMap<>();

  /** Whether a bucket without documents shows them too. */
  final boolean processesEmpty;

  private final Node node;

  /** Those of a facet with these settings. */
  static BucketContents of(FacetRequest parsed, Map<?, ?> settings, Node node, FacetTraits found) {
    int lists = parsed instanceof FacetQuery ? 0 : 1;
    found.depth++;
    found.lists += lists;
    BucketContents contents =
        new BucketContents(
            parsed,
            Objects.requireNonNullElse((Map<?, ?>) settings.get("facet"), Map.of()),
            Stream.concat(
                    parsed.getFacetStats().keySet().stream(),
                    parsed.getSubFacets().keySet().stream())
                .collect(Collectors.toCollection(LinkedHashSet::new)),
            node,
            found);
    found.depth--;
    found.lists -= lists;
    return contents;
  }

  BucketContents(
      FacetRequest parsed, Map<?, ?> json, Set<String> keys, Node node, FacetTraits found) {
    this.node = node;
    processesEmpty = Boolean.TRUE.equals(json.get("processEmpty"));
    Stats parser = new Stats(found);
    for (String key : keys) {
      if (parsed.getFacetStats().containsKey(key)) {
        stats.put(key, parser.parse(key, parsed.getFacetStats().get(key)));
        node.record(stats.get(key).recorder());
      }
      if (parsed.getSubFacets().containsKey(key)) {
        facets.put(key, SubFacet.of(parsed.getSubFacets().get(key), json.get(key), node, found));
      }
    }
    node.stopsIfEmpty =
        !processesEmpty && facets.values().stream().noneMatch(facet -> facet.showsInEmptyBucket);
  }

  /** Takes the context of the facet that has these members, and that inside one of its buckets. */
  void bind(Context own, Context inside) throws IOException {
    for (Stat stat : stats.values()) {
      stat.bind(own);
    }
    for (SubFacet facet : facets.values()) {
      facet.bind(inside);
    }
  }

  Ask ask(Refinement refinement) {
    Ask ask = Ask.only(node, !refinement.isKnown);
    facets.forEach(
        (key, facet) -> {
          if (refinement.under(key) != null) {
            facet.ask(ask, refinement.under(key));
          }
        });
    return ask;
  }

  /** Fills a bucket that Solr finds by a query. Its statistics are in the order of the request. */
  NamedList<Object> fill(NamedList<Object> shown, Bucket bucket, Refinement refinement) {
    if (!refinement.isKnown) {
      addFigures(shown, bucket, stats.keySet(), Set.of());
    }
    return addFacets(shown, bucket, refinement);
  }

  /** {@code swept} are the statistics that Solr would have counted together with the buckets. */
  void addFigures(
      NamedList<Object> shown, Bucket bucket, Collection<String> keys, Set<String> swept) {
    shown.add("count", bucket.count);
    if (bucket.count > 0 || processesEmpty) {
      for (String key : keys) {
        Object value = stats.get(key).value(bucket, swept.contains(key));
        if (value != null) {
          shown.add(key, value);
        }
      }
    }
  }

  NamedList<Object> addFacets(NamedList<Object> shown, Bucket bucket, Refinement refinement) {
    facets.forEach(
        (key, facet) -> {
          Refinement wanted = refinement.under(key);
          if (wanted != null && (bucket.count > 0 || processesEmpty || facet.showsInEmptyBucket)) {
            shown.add(key, facet.write(bucket, wanted));
          }
        });
    return shown;
  }

  /** Under one bucket. */
  double mostBuckets() {
    return facets.values().stream().mapToDouble(SubFacet::mostBuckets).sum();
  }
}
