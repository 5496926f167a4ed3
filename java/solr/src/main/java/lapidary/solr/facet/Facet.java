package lapidary.solr.facet;

import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lapidary.lucene.engine.Bucket;
import lapidary.lucene.engine.Demand;
import lapidary.lucene.engine.Shape;
import lapidary.lucene.engine.Sources;
import lapidary.lucene.engine.Tally;
import lapidary.solr.host.Counting;

/** One facet of a request: what to count, and how to show it. */
public abstract class Facet {
  public final FacetParam param;

  Facet(FacetParam param) {
    this.param = param;
  }

  /** The part of {@code facet_counts} that the result goes to. */
  public abstract String section();

  public abstract Shape shape();

  /** Loads what the facet needs from the index. */
  abstract Sources sources(Counting counting, Tally tally, Demand demand) throws IOException;

  /** Every field that is read, but for those inside queries and functions. */
  abstract Stream<FacetField> fields();

  /** Charges some buckets, whose deepest is at this level, to the request's limits. */
  public void charge(long buckets, int depth) {}

  public abstract Object result(Bucket root);

  /** Two cores read each other's keys rightly only if they agree on this. */
  public String fieldTypes() {
    return fields().map(FacetField::keyType).collect(Collectors.joining(", "));
  }

  /** Whether Solr's own code can answer it too. */
  public boolean isSolrs() {
    return FacetParsers.isSolrs(param);
  }

  /** How Solr would count it on one core, if that gives the same answer within our limits. */
  Demand.Rival rival() {
    return Demand.Rival.NONE;
  }

  /** Whether it adds Solr's warnings to the response, and Solr could as well answer it. */
  public boolean couldLeaveWarningsToSolr() {
    return false;
  }

  /** Whether it asks for something that Solr's coordinator is known to get wrong. */
  public boolean correctsSolrsMerge() {
    return param.hasLocalOptions();
  }

  /** Solr writes a count as an int whenever it fits. */
  static Number count(long count) {
    return count < Integer.MAX_VALUE ? (Number) (int) count : (Number) count;
  }
}
