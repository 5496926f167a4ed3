package lapidary.solr.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.FieldView;
import lapidary.lucene.engine.Sweep;
import lapidary.lucene.engine.Tally;
import lapidary.solr.facet.IndexHabits;
import lapidary.solr.host.Counting;
import lapidary.solr.host.Demands;
import lapidary.solr.host.PassOn;
import org.apache.lucene.search.Query;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.request.SolrQueryRequest;
import org.apache.solr.search.facet.FacetRequest;

/** A terms facet. */
final class TermsNode extends Node {
  private final TermsSettings settings;

  TermsNode(FacetRequest parsed, Map<?, ?> json, Map<?, ?> members, SolrQueryRequest request) {
    super(parsed, json, members, null, request);
    settings = new TermsSettings(json, !subFacets.isEmpty(), request);
    IndexHabits.checkField(settings.field, request.getSearcher());
    // Solr visits such a field's frequent terms one by one, and so counts a block several times.
    PassOn.when(
        settings.allBuckets
            && settings.isUninverted
            && stats.values().stream().anyMatch(UniqueBlockStat.class::isInstance),
        "uniqueBlock of allBuckets on a multi-valued field without docValues");
  }

  @Override
  NamedList<Object> answer(Context context, Refinement refinement) throws IOException {
    Answer answer = new Answer(context, refinement.namesBuckets());
    return refinement.namesBuckets() ? answer.refined(refinement) : answer.chosen();
  }

  /** The facet inside one bucket. */
  private final class Answer {
    private final Context context;
    private final Docs docs;
    private final FieldView view;
    private final Sweep sweep;
    private final StatOrder order;
    private final ValueOrder valueOrder;
    private final Map<String, Stat.Column> columns = new HashMap<>();

    /** The missing bucket's statistics are never swept, which changes how they round. */
    private final Map<String, Stat.Column> missingColumns = new HashMap<>();

    private final NamedList<Object> result = new SimpleOrderedMap<>();
    private final Map<Docs, List<Docs>> splits = new IdentityHashMap<>();
    private final List<BytesRef> splitKeys = new ArrayList<>();

    Answer(Context context, boolean isRefining) throws IOException {
      this.context = context;
      order = new StatOrder(stats, settings, isRefining);
      valueOrder = new ValueOrder(settings.field, context.counting.searcher.getIndexReader());
      docs = domain.docs(context);
      view = settings.field.load(context.counting, demand());
      if (settings.missing) {
        IndexHabits.checkMissing(settings.field, context.counting.searcher);
        IndexHabits.checkMissingNumbers(settings.field, view, docs);
      }
      sweep = new Sweep(Tally.ofDocuments(docs, domain.caching(context)));
      for (Map.Entry<String, Stat> stat : stats.entrySet()) {
        boolean swept = order.swept.contains(stat.getKey());
        Stat.Column column = stat.getValue().addTo(sweep, context, docs, swept);
        columns.put(stat.getKey(), column);
        missingColumns.put(
            stat.getKey(),
            swept && settings.missing
                ? stat.getValue().addTo(sweep, context, docs, false)
                : column);
      }
    }

    /**
     * Functions and sub-facets look beyond the domain. Solr would take over the whole top-level
     * facet, and go through the whole index for a background.
     */
    private Demand demand() {
      boolean hasBackground = stats.values().stream().anyMatch(RelatednessStat.class::isInstance);
      boolean isNested = !subFacets.isEmpty() || context.isInBucket();
      return Demands.of(context.rb.req, isNested ? Demand.Rival.NESTED : Demand.Rival.COUNTS)
          .onWholeField(
              hasBackground
                  ? context.counting.searcher.maxDoc()
                  : Math.max(docs.size(), context.rb.getResults().docSet.size()));
    }

    NamedList<Object> chosen() throws IOException {
      Sweep.Result swept = choose();
      List<Sweep.Row> rows = new ArrayList<>(swept.rows);
      if (!valueOrder.isThatOfKeys()) {
        rows.sort(comparator(settings.sort));
      }
      rows = rows.subList(0, Math.min(settings.keep, rows.size()));
      if (settings.resort != null) {
        rows.sort(comparator(settings.resort));
        rows =
            rows.subList(
                0,
                settings.limit < 0
                    ? rows.size()
                    : Math.min(rows.size(), settings.offset + settings.limit));
      }
      rows =
          rows.subList(context.isShard ? 0 : Math.min(settings.offset, rows.size()), rows.size());
      // With fewer documents than mincount, Solr's way for DocValues does not look at them.
      boolean looked =
          settings.isHashed || settings.isUninverted || docs.size() >= settings.minCount;
      if (settings.numBuckets) {
        long buckets = settings.minCount == 0 ? swept.values : looked ? swept.valuesInDomain : 0;
        result.add("numBuckets", context.isShard ? distinctValues() : buckets);
      }
      if (settings.allBuckets) {
        result.add("allBuckets", allBuckets(looked ? swept.sumOfCounts : 0));
      }
      rows.stream().filter(row -> row.counts[0] > 0).forEach(row -> splitKeys.add(row.key));
      if (settings.missing) {
        splitKeys.add(null);
        result.add("missing", missingBucket(swept.missing, Refinement.NONE));
      }
      List<Object> buckets = new ArrayList<>(rows.size());
      int part = 0;
      for (Sweep.Row row : rows) {
        NamedList<Object> bucket = new SimpleOrderedMap<>();
        Object value = settings.field.value(row.key);
        // Solr's hash table turns every term into text, a boolean too.
        boolean asText = settings.isHashed && settings.field.numbers == null;
        bucket.add("val", asText ? value.toString() : value);
        addFigures(bucket, row, order.inBuckets, columns);
        if (row.counts[0] > 0) {
          addSubFacets(bucket, inside(part++), false, Refinement.NONE);
        }
        buckets.add(bucket);
      }
      result.add("buckets", buckets);
      if (context.isShard && settings.keep > 0 && swept.rows.size() > settings.keep) {
        result.add("more", true);
      }
      return result;
    }

    private Sweep.Result choose() {
      if (settings.sort.isByStat()) {
        columns.get(settings.sort.by).orderSweep();
      } else if (settings.sort.by.equals("count")) {
        sweep.orderByTally(0);
      }
      sweep.descending = settings.sort.descending;
      sweep.keep =
          valueOrder.isThatOfKeys() ? settings.keep + (context.isShard ? 1 : 0) : Integer.MAX_VALUE;
      sweep.minCount = settings.minCount;
      sweep.prefix = settings.prefix;
      sweep.whole = settings.missing || settings.numBuckets || settings.allBuckets;
      return sweep.run(view);
    }

    NamedList<Object> refined(Refinement refinement) throws IOException {

      // Solr looks for terms here, which such a field may lack.
      boolean lacksTerms = settings.isHashed && settings.field.numbers != null;
      PassOn.when(
          settings.allBuckets && !refinement.isKnown && lacksTerms,
          "refining allBuckets on numbers");
      List<Map.Entry<Object, Refinement>> asked = refinement.buckets();
      List<Object> values = new ArrayList<>();
      for (Map.Entry<Object, Refinement> bucket : asked) {
        Object value = settings.field.schemaField.getType().toNativeType(bucket.getKey());
        values.add(value);
        splitKeys.add(
            settings.field.key(
                value instanceof Date ? ((Date) value).toInstant().toString() : value.toString()));
      }
      PassOn.when(
          new HashSet<>(splitKeys).size() < splitKeys.size(), "a bucket that is refined twice");
      Refinement ofMissing = settings.missing ? refinement.under("missing") : null;
      sweep.listed = List.copyOf(splitKeys);
      sweep.whole = ofMissing != null;
      Sweep.Result swept = sweep.run(view);
      if (ofMissing != null) {
        splitKeys.add(null);
      }
      List<Object> buckets = new ArrayList<>();
      for (int part = 0; part < asked.size(); part++) {
        NamedList<Object> bucket = new SimpleOrderedMap<>();
        bucket.add("val", values.get(part));
        buckets.add(fill(bucket, swept.rows.get(part), part, asked.get(part).getValue()));
      }
      result.add("buckets", buckets);
      if (ofMissing != null) {
        result.add("missing", missingBucket(swept.missing, ofMissing));
      }
      if (settings.numBuckets && !refinement.isKnown) {
        result.add("numBuckets", distinctValues());
      }
      if (settings.allBuckets && !refinement.isKnown) {
        Sweep all = new Sweep(Tally.ofDocuments(docs, domain.caching(context)));
        all.keep = 0;
        all.prefix = settings.prefix;
        all.whole = true;
        result.add("allBuckets", allBuckets(all.run(view).sumOfCounts));
      }
      return result;
    }

    private NamedList<Object> missingBucket(Sweep.Row row, Refinement refinement)
        throws IOException {
      return fill(new SimpleOrderedMap<>(), row, splitKeys.size() - 1, refinement);
    }

    /** Fills a bucket that Solr finds by a query, and that has sub-facets even when it is empty. */
    private NamedList<Object> fill(
        NamedList<Object> bucket, Sweep.Row row, int part, Refinement refinement)
        throws IOException {
      if (!refinement.isKnown) {
        addFigures(bucket, row, order.inMissing, missingColumns);
      }
      addSubFacets(bucket, inside(part), row.counts[0] == 0, refinement);
      return bucket;
    }

    private void addFigures(
        NamedList<Object> bucket, Sweep.Row row, List<String> keys, Map<String, Stat.Column> from) {
      bucket.add("count", (long) row.counts[0]);
      if (row.counts[0] > 0) {
        keys.forEach(key -> bucket.add(key, from.get(key).value(row)));
      }
    }

    /** Any doc set is split between all the buckets at once, when the first of them needs it. */
    private Context inside(int part) {
      UnaryOperator<Docs> filter =
          all -> splits.computeIfAbsent(all, whole -> view.split(whole, splitKeys)).get(part);
      return subFacets.isEmpty() ? null : context.bucket(docs, filter, Tally.Caching.NEVER);
    }

    private NamedList<Object> allBuckets(long count) throws IOException {

      NamedList<Object> bucket = new SimpleOrderedMap<>();
      bucket.add("count", count);
      for (String key : order.inBuckets) {
        Object value = columns.get(key).ofAllBuckets(settings.field, settings.prefix, count > 0);
        if (value != null) {
          bucket.add(key, value);
        }
      }
      return bucket;
    }

    /** With a prefix, Solr sketches all the values of the documents that have one with it. */
    private Object distinctValues() throws IOException {
      Counting counting = context.counting;
      Query prefixed = settings.prefixQuery();
      Docs sketched = prefixed == null ? docs : counting.both(docs, counting.matching(prefixed));
      Sweep all = new Sweep(Tally.ofDocuments(sketched, Tally.Caching.NEVER));
      all.minCount = 1;
      return DistinctValues.sketch(settings.field, all.run(view).rows);
    }

    private Comparator<Sweep.Row> comparator(TermsSettings.Sort sort) {
      Comparator<Sweep.Row> ascending =
          sort.isByStat()
              ? columns.get(sort.by).order()
              : sort.by.equals("count")
                  ? Comparator.comparingInt(row -> row.counts[0])
                  : valueOrder;
      return (sort.descending ? ascending.reversed() : ascending).thenComparing(valueOrder);
    }
  }
}
