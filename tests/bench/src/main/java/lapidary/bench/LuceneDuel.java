package lapidary.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import lapidary.lucene.BitSetCollectorManager;
import lapidary.lucene.FacetEngine;
import org.apache.lucene.facet.FacetResult;
import org.apache.lucene.facet.Facets;
import org.apache.lucene.facet.FacetsCollector;
import org.apache.lucene.facet.LabelAndValue;
import org.apache.lucene.facet.sortedset.SortedSetDocValuesFacetCounts;
import org.apache.lucene.facet.taxonomy.FastTaxonomyFacetCounts;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.util.BytesRef;

/**
 * The Lucene API against Lucene's own counting, in this process. Both sides get the same hits, new
 * in each round. A time covers counting every node and reading the top ten at the top.
 */
enum LuceneDuel {
  TAXONOMY(LuceneIndex.TAXONOMY_DIM) {
    @Override
    Facets count(Side side, FacetEngine engine, LuceneIndex index, FacetsCollector hits)
        throws IOException {
      return side == Side.STOCK
          ? new FastTaxonomyFacetCounts(index.taxonomy, index.config, hits)
          : engine.taxonomy(index.taxonomy, index.config, hits);
    }
  },
  SORTED_SET(LuceneIndex.SORTED_SET_DIM) {
    @Override
    Facets count(Side side, FacetEngine engine, LuceneIndex index, FacetsCollector hits)
        throws IOException {
      return side == Side.STOCK
          ? new SortedSetDocValuesFacetCounts(index.state, hits)
          : engine.sortedSet(index.state, hits);
    }
  };

  private static final int WARM_UP_ROUNDS = 40;

  private final String dim;

  LuceneDuel(String dim) {
    this.dim = dim;
  }

  abstract Facets count(Side side, FacetEngine engine, LuceneIndex index, FacetsCollector hits)
      throws IOException;

  Result measure(Lab lab, double floor, double aim) throws IOException {
    Random random = new Random(dim.hashCode());
    Timings timings = new Timings();
    try (LuceneIndex index = new LuceneIndex(lab.settings);
        FacetEngine engine = FacetEngine.open()) {
      IndexSearcher searcher = new IndexSearcher(index.reader);
      for (int round = -WARM_UP_ROUNDS; round < lab.settings.rounds; round++) {
        FacetsCollector hits = searcher.search(half(random), new BitSetCollectorManager());
        Set<List<FacetResult>> answers = new HashSet<>();
        for (Side side : lab.sides(round)) {
          long start = System.nanoTime();
          Facets facets = count(side, engine, index, hits);
          FacetResult top = facets.getTopChildren(10, dim);
          if (round >= 0) {
            timings.add(side, (System.nanoTime() - start) / 1e6);
          }
          answers.add(withTwoMoreLevels(facets, top));
        }
        if (answers.size() != 1) {
          throw new IllegalStateException("the two sides' trees differ: " + answers);
        }
      }
      if (engine.overBudgetCount() > 0) {
        throw new IllegalStateException("the field does not fit into lapidary.memoryMB");
      }
    }
    return Result.speedUp(timings, floor, aim);
  }

  private List<FacetResult> withTwoMoreLevels(Facets facets, FacetResult top) throws IOException {
    List<FacetResult> nodes = new ArrayList<>(List.of(top));
    for (LabelAndValue area : top.labelValues) {
      FacetResult shelves = facets.getTopChildren(10, dim, area.label);
      nodes.add(shelves);
      for (LabelAndValue shelf : shelves.labelValues) {
        nodes.add(facets.getTopChildren(10, dim, area.label, shelf.label));
      }
    }
    return nodes;
  }

  private static Query half(Random random) {
    List<BytesRef> picks = Corpus.PICKS.stream().map(BytesRef::new).collect(Collectors.toList());
    Collections.shuffle(picks, random);
    return new TermInSetQuery("pick", picks.subList(0, picks.size() / 2));
  }
}
