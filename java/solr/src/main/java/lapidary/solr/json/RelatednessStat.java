package lapidary.solr.json;

import java.io.IOException;
import java.util.Comparator;
import lapidary.lucene.engine.Docs;
import lapidary.lucene.engine.Sweep;
import lapidary.lucene.engine.Tally;
import lapidary.solr.facet.FacetField;
import lapidary.solr.host.SolrInternals;
import org.apache.lucene.util.BytesRef;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.search.facet.RelatednessAgg;

/** {@code relatedness(foreground, background)}. */
final class RelatednessStat extends Stat {
  private final RelatednessAgg parsed;

  RelatednessStat(RelatednessAgg parsed) {
    this.parsed = parsed;
  }

  @Override
  boolean canSweep() {
    return SolrInternals.sweeps(parsed);
  }

  @Override
  Object ofBucket(Context context, Docs docs, Docs matches) throws IOException {
    Sets sets = new Sets(context, false);
    try (Docs inForeground = sets.foreground.and(matches);
        Docs inBackground = sets.background.and(matches)) {
      return sets.value(inForeground.size(), inBackground.size());
    }
  }

  @Override
  Column addTo(Sweep sweep, Context context, Docs domain, boolean swept) throws IOException {
    Sets sets = new Sets(context, swept);
    Tally.Caching usual = context.isInBucket() ? context.caching : Tally.Caching.WHEN_REPEATED;
    int fore =
        sweep.add(
            Tally.ofDocuments(
                sets.foreground, context.cachingOf(SolrInternals.foregroundOf(parsed), usual)));
    int back =
        sweep.add(
            Tally.ofDocuments(
                sets.background,
                context.cachingOf(SolrInternals.backgroundOf(parsed), Tally.Caching.ALWAYS)));
    return new Column() {
      @Override
      public Object value(Sweep.Row row) {
        return sets.value(row.counts[fore], row.counts[back]);
      }

      @Override
      public Comparator<Sweep.Row> order() {
        return Comparator.<Sweep.Row>comparingDouble(
                row -> sets.score(row.counts[fore], row.counts[back]))
            .thenComparingInt(row -> row.counts[fore])
            .thenComparingInt(row -> row.counts[back]);
      }

      @Override
      public void orderSweep() {
        sweep.orderByRelatedness(fore, back, sets.leastCount);
      }

      @Override
      public Object ofAllBuckets(FacetField field, BytesRef prefix, boolean hasValues) {
        if (!context.isShard) {
          return null;
        }
        NamedList<Object> implied =
            swept || hasValues ? sizes(0, 0) : sizes(sets.foregroundSize, sets.backgroundSize);
        implied.add("implied", true);
        return implied;
      }
    };
  }

  private static NamedList<Object> sizes(long foreground, long background) {
    NamedList<Object> sizes = new SimpleOrderedMap<>();
    sizes.add("foreground_size", foreground);
    sizes.add("background_size", background);
    return sizes;
  }

  /** The two sets as they are inside one bucket. */
  private final class Sets {
    final Docs foreground;
    final Docs background;
    final int foregroundSize;
    final int backgroundSize;
    final int leastCount;
    private final boolean isShard;

    Sets(Context context, boolean swept) throws IOException {
      foreground =
          context.narrowForeground(context.counting.matching(SolrInternals.foregroundOf(parsed)));
      background = context.counting.matching(SolrInternals.backgroundOf(parsed));
      foregroundSize = foreground.size();
      backgroundSize = background.size();
      leastCount = leastCount(SolrInternals.minPopularityOf(parsed), swept);
      isShard = context.isShard;
    }

    /** Solr multiplies when it sweeps and divides when it does not, and the two round apart. */
    private int leastCount(double minPopularity, boolean swept) {
      int least = Math.max(0, (int) Math.ceil(minPopularity * backgroundSize));
      if (swept || least == 0 || least == Integer.MAX_VALUE) {
        return least;
      }
      if ((double) (least - 1) / backgroundSize >= minPopularity) {
        return least - 1;
      }
      return (double) least / backgroundSize < minPopularity ? least + 1 : least;
    }

    double score(int inForeground, int inBackground) {
      return Sweep.relatedness(
          inForeground, foregroundSize, inBackground, backgroundSize, leastCount);
    }

    Object value(int inForeground, int inBackground) {
      if (isShard) {
        NamedList<Object> counts = sizes(foregroundSize, backgroundSize);
        counts.add("foreground_count", (long) inForeground);
        counts.add("background_count", (long) inBackground);
        return counts;
      }
      NamedList<Object> value = new SimpleOrderedMap<>();
      value.add("relatedness", score(inForeground, inBackground));
      value.add(
          "foreground_popularity",
          RelatednessAgg.roundTo5Digits((double) inForeground / backgroundSize));
      value.add(
          "background_popularity",
          RelatednessAgg.roundTo5Digits((double) inBackground / backgroundSize));
      return value;
    }
  }
}
