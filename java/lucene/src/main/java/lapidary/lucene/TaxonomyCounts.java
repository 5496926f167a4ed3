package lapidary.lucene;

import java.io.IOException;
import java.util.Map;
import lapidary.lucene.engine.Wire.Caching;
import lapidary.lucene.engine.plan.AllCountsRecorder;
import lapidary.lucene.engine.plan.FieldView;
import lapidary.lucene.engine.plan.Tally;
import lapidary.lucene.engine.session.Session;
import lapidary.lucene.engine.values.FieldValues;
import lapidary.lucene.engine.values.IndexField;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.facet.FacetsConfig;
import org.apache.lucene.facet.taxonomy.FacetLabel;
import org.apache.lucene.facet.taxonomy.FastTaxonomyFacetCounts;
import org.apache.lucene.facet.taxonomy.TaxonomyReader;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.util.BytesRef;

/** Lucene's taxonomy facets, filled with counts from the engine. */
final class TaxonomyCounts extends FastTaxonomyFacetCounts {
  /** Ordinals are sorted-numeric values, which need no decoding. */
  private enum Ordinals implements IndexField.Numbers {
    INSTANCE;

    @Override
    public long fromSingleValue(long stored) {
      return stored;
    }

    @Override
    public long fromTerm(BytesRef term) {
      throw new IllegalStateException("The field holds terms, not a taxonomy's ordinals.");
    }
  }

  private TaxonomyCounts(String field, TaxonomyReader taxonomy, FacetsConfig config, int[] counts)
      throws IOException {
    super(field, taxonomy, config, new FacetsCollector());
    initializeValueCounters();
    for (int ordinal = 0; ordinal < counts.length; ordinal++) {
      setCount(ordinal, counts[ordinal]);
    }
    rollUp(taxonomy, config);
  }

  /** Documents hold only their leaf of a single-valued hierarchy. Lucene 10 hides its own step. */
  private void rollUp(TaxonomyReader taxonomy, FacetsConfig config) throws IOException {
    for (Map.Entry<String, FacetsConfig.DimConfig> dim : config.getDimConfigs().entrySet()) {
      if (dim.getValue().hierarchical && !dim.getValue().multiValued) {
        int root = taxonomy.getOrdinal(new FacetLabel(dim.getKey()));
        if (root > 0) {
          updateValueFromRollup(root, taxonomy.getParallelTaxonomyArrays().children().get(root));
        }
      }
    }
  }

  /** Returns null if these hits are for Lucene to count. */
  static Facets count(String field, TaxonomyReader taxonomy, FacetsConfig config, Hits hits)
      throws IOException {
    IndexReader reader = hits.reader();
    if (reader == null
        || hits.segments.stream().noneMatch(docs -> hasOrdinals(docs.context.reader(), field))) {
      return null;
    }
    try (Session session = new Session(reader, -1)) {
      FieldView view = FieldValues.view(session, IndexField.numbers(field, Ordinals.INSTANCE));
      Tally tally = Tally.ofDocuments(hits.copyTo(session), Caching.WHEN_REPEATED);
      return new TaxonomyCounts(field, taxonomy, config, byOrdinal(view, tally, taxonomy));
    }
  }

  private static int[] byOrdinal(FieldView view, Tally tally, TaxonomyReader taxonomy) {
    int size = taxonomy.getSize();
    try {
      return AllCountsRecorder.byNumber(view, tally, size);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "A hit has a category that the taxonomy reader lacks. Open the taxonomy reader after the"
              + " index reader, as SearcherTaxonomyManager does.",
          e);
    }
  }

  /** False too in an index that Lucene 8 created, where ordinals are binary values. */
  private static boolean hasOrdinals(LeafReader segment, String field) {
    FieldInfo info = segment.getFieldInfos().fieldInfo(field);
    return info != null && info.getDocValuesType() == DocValuesType.SORTED_NUMERIC;
  }
}
