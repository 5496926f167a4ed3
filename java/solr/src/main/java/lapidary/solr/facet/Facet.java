package lapidary.solr.facet;

import java.io.IOException;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Shape;
import lapidary.lucene.engine.Sources;
import lapidary.lucene.engine.Tally;
import lapidary.solr.host.Counting;

/** One facet of a request: what to count, and how to show it. */
abstract class Facet {
  final FacetParam param;

  Facet(FacetParam param) {
    this.param = param;
  }

  /** The part of {@code facet_counts} that the result goes to. */
  abstract String section();

  abstract Shape shape();

  /** Loads what the facet needs from the index. */
  abstract Sources sources(Counting counting, Tally tally) throws IOException;

  abstract Object result(Bucket root);

  /** Solr writes a count as an int whenever it fits. */
  static Number count(long count) {
    return count < Integer.MAX_VALUE ? (Number) (int) count : (Number) count;
  }
}
