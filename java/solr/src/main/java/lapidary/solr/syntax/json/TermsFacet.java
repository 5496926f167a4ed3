package lapidary.solr.syntax.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.plan.Ask;
import lapidary.lucene.engine.plan.Bucket;
import lapidary.lucene.engine.plan.Cutter;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.Level;
import lapidary.lucene.engine.plan.Node;
import lapidary.lucene.engine.plan.Order;
import lapidary.lucene.engine.values.Demand;
import lapidary.solr.request.Limits;
import lapidary.solr.request.SolrFallback;
import lapidary.solr.schema.FacetField;
import lapidary.solr.schema.IndexCompatibility;
import lapidary.solr.search.Counting;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.Terms;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.search.facet.FacetRequest;

/** A facet by the values of one field. */
final class TermsFacet extends SubFacet {
  private final TermsSettings settings;
  private final Level level = new Level();
  private final Limits limits;
  private final boolean countsKeys;
  private final BucketContents contents;
  private final StatOrder order;

  /** Each is null unless it is wanted. */
  private final NumBuckets numBuckets;

  private final AllBuckets allBuckets;

  TermsFacet(FacetRequest parsed, Map<?, ?> json, Node around, FacetTraits found) {
    super(parsed, json, around, found);
    settings = new TermsSettings(json, !parsed.getSubFacets().isEmpty(), found);
    limits = found.limits;
    countsKeys = found.key != null;
    contents = BucketContents.of(parsed, json, node.cut(level), found);
    order = new StatOrder(contents.stats, settings, found);
    settings.applyTo(level);
    level.exactness = found.exactness;
    level.order = order(settings.sort);
    if (settings.resort != null) {
      level.resort.order = order(settings.resort);
    }
    numBuckets =
        settings.numBuckets ? new NumBuckets(settings, around.branch(), found.sampleSize()) : null;
    allBuckets = settings.allBuckets ? new AllBuckets(settings, contents, around.branch()) : null;
    found.looksBeyond |= settings.numBuckets && settings.minCount == 0;
    if (settings.isStreamed) {
      found.isStreamed = true;
      found.noteQueried(settings.field);
    }
    if (found.key == null) {
      fallBackForSolrQuirks();
    }
  }

  private Order order(TermsSettings.Sort sort) {
    if (sort.isByStat()) {
      return contents.stats.get(sort.by).order(order.swept.contains(sort.by), sort.descending);
    } else if (sort.by.equals("count")) {
      return sort.descending ? Order.COUNT : Order.COUNT_ASCENDING;
    }
    return sort.descending ? Order.INDEX_DESCENDING : Order.INDEX;
  }

  /** Where Solr's figures depend on how it happens to compute them. */
  private void fallBackForSolrQuirks() {
    contents.stats.forEach(
        (key, stat) -> {
          boolean isEarly = order.early.contains(key);
          boolean isResized =
              (isEarly && settings.isHashed)
                  || (settings.resort != null && settings.resort.by.equals(key));
          SolrFallback.when(
              isResized && !stat.survivesResizing(),
              "a function that Solr loses track of in a growing table");
          SolrFallback.when(
              stat instanceof RelatednessStat
                  && isEarly
                  && !order.swept.contains(key)
                  && contents.processesEmpty
                  && settings.minCount == 0,
              "the relatedness of empty buckets");
        });
  }

  @Override
  void bind(Context around) throws IOException {
    List<Node> nodes = new ArrayList<>(List.of(node));
    Optional.ofNullable(numBuckets).ifPresent(part -> nodes.add(part.node));
    Optional.ofNullable(allBuckets).ifPresent(part -> nodes.add(part.node));
    Context own = domain.bind(around, nodes);
    FacetField field = settings.field;
    IndexCompatibility.checkJsonOrder(field, own.counting.searcher);
    SolrFallback.when(
        settings.isStreamed
            && settings.keep < 0
            && own.counting.coversIndex()
            && termsOfSegments(own.counting) > limits.bucketsLeft(),
        "a stream of more terms than maxBuckets");
    boolean countsAll = numBuckets != null && numBuckets.needsWholeField();
    Demand demand =
        (countsAll ? own.wholeField() : own.demand).forLevel(level, field.numbers == null);
    FieldView view = field.load(own.counting, demand);
    own.sources.cut(level, Cutter.byValue(view));
    if (settings.missing) {
      IndexCompatibility.checkMissing(field, own.counting.searcher);
      IndexCompatibility.checkNoNan(field, own.counting, own.demand);
    }
    if (numBuckets != null) {
      numBuckets.bind(own, view);
    }
    if (allBuckets != null) {
      allBuckets.bind(own);
    }
    contents.bind(own, own.inBucket(true).withCaching(Caching.NEVER));
  }

  private long termsOfSegments(Counting counting) throws IOException {
    long all = 0;
    for (LeafReaderContext leaf : counting.searcher.getIndexReader().leaves()) {
      all += Terms.getTerms(leaf.reader(), settings.field.schemaField.getName()).size();
    }
    return all;
  }

  @Override
  void ask(Ask around, Refinement refinement) {
    Ask ask = refinement.namesBuckets() ? Ask.only(node, false) : Ask.whole(node);
    if (refinement.namesBuckets()) {
      // Solr looks for terms here, which such a field may lack.
      SolrFallback.when(
          allBuckets != null
              && !refinement.isKnown
              && settings.field.numbers != null
              && settings.isHashed,
          "refining allBuckets on numbers");
      for (Map.Entry<Object, Refinement> bucket : refinement.buckets()) {
        SolrFallback.when(
            !ask.name(key(value(bucket.getKey())), contents.ask(bucket.getValue())),
            "a bucket that is refined twice");
      }
      if (settings.missing && refinement.under("missing") != null) {
        ask.name(null, contents.ask(refinement.under("missing")));
      }
    }
    around.nameBranch(ask);
    if (numBuckets != null && !refinement.isKnown) {
      around.nameBranch(Ask.whole(numBuckets.node));
    }
    if (allBuckets != null && !refinement.isKnown) {
      around.nameBranch(Ask.whole(allBuckets.node));
    }
  }

  private Object value(Object named) {
    return settings.field.schemaField.getType().toNativeType(named);
  }

  private BytesRef key(Object value) {
    return settings.field.key(
        value instanceof Date ? ((Date) value).toInstant().toString() : value.toString());
  }

  @Override
  NamedList<Object> write(Bucket around, Refinement refinement) {
    return refinement.namesBuckets() ? writeRefined(around, refinement) : writeChosen(around);
  }

  private NamedList<Object> writeChosen(Bucket around) {
    Bucket facet = around.branch(node);
    NamedList<Object> result = new SimpleOrderedMap<>();
    boolean isOverlooked = isOverlooked(facet.count);
    if (numBuckets != null) {
      result.add("numBuckets", isOverlooked ? 0L : numBuckets.value(around));
    }
    if (allBuckets != null) {
      result.add(
          "allBuckets", allBuckets.write(around, isOverlooked, order.inBuckets, order.swept));
    }
    List<Object> buckets = new ArrayList<>(facet.children.size());
    for (Bucket bucket : facet.children) {
      limits.showBucket();
      if (bucket.key == null) {
        result.add("missing", writeMissing(bucket));
      } else {
        buckets.add(writeBucket(bucket));
      }
    }
    result.add("buckets", buckets);
    if (settings.isShard && (settings.isStreamed || (settings.keep != 0 && facet.hasMore))) {
      result.add("more", facet.hasMore);
    }
    return result;
  }

  /** With fewer documents than mincount, some of Solr's ways do not look at them. */
  private boolean isOverlooked(long docs) {
    if (countsKeys || settings.isHashed || docs == 0 || docs >= settings.minCount) {
      return false;
    }
    boolean onlyCounts = allBuckets == null && order.swept.containsAll(order.early);
    // That depends on whether all of the field's terms have the prefix.
    SolrFallback.when(
        settings.isUninverted && onlyCounts && numBuckets != null && settings.prefix.length > 0,
        "numBuckets of fewer documents than mincount, with a prefix");
    return !settings.isUninverted || onlyCounts;
  }

  private NamedList<Object> writeBucket(Bucket bucket) {
    NamedList<Object> shown = new SimpleOrderedMap<>();
    Object value = settings.field.value(bucket.key);
    // Solr's hash table turns every term into text, a boolean too.
    shown.add(
        "val", settings.isHashed && settings.field.numbers == null ? value.toString() : value);
    contents.addFigures(shown, bucket, order.inBuckets, order.swept);
    boolean hasFacets = bucket.count > 0 || contents.processesEmpty || settings.isStreamed;
    return hasFacets ? contents.addFacets(shown, bucket, Refinement.NONE) : shown;
  }

  /** The missing bucket's statistics are never swept, which changes how they round. */
  private NamedList<Object> writeMissing(Bucket missing) {
    NamedList<Object> shown = new SimpleOrderedMap<>();
    contents.addFigures(shown, missing, order.inMissing, Set.of());
    return contents.addFacets(shown, missing, Refinement.NONE);
  }

  private NamedList<Object> writeRefined(Bucket around, Refinement refinement) {
    Map<BytesRef, Bucket> counted = new HashMap<>();
    around.branch(node).children.forEach(bucket -> counted.put(bucket.key, bucket));
    List<Object> buckets = new ArrayList<>();
    for (Map.Entry<Object, Refinement> named : refinement.buckets()) {
      NamedList<Object> shown = new SimpleOrderedMap<>();
      Object value = value(named.getKey());
      shown.add("val", value);
      buckets.add(contents.fill(shown, counted.get(key(value)), named.getValue()));
    }
    NamedList<Object> result = new SimpleOrderedMap<>();
    result.add("buckets", buckets);
    if (counted.containsKey(null)) {
      result.add(
          "missing",
          contents.fill(new SimpleOrderedMap<>(), counted.get(null), refinement.under("missing")));
    }
    if (numBuckets != null && !refinement.isKnown) {
      result.add("numBuckets", numBuckets.value(around));
    }
    if (allBuckets != null && !refinement.isKnown) {
      result.add("allBuckets", allBuckets.write(around, false, contents.stats.keySet(), Set.of()));
    }
    return result;
  }

  @Override
  double mostBuckets() {
    return (settings.keep < 0 ? Double.POSITIVE_INFINITY : settings.keep + 3.0)
        * (1 + contents.mostBuckets());
  }
}
